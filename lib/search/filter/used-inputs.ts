import type { AnyNode, MemberExpression, Statement } from "acorn";
import { ancestor } from "acorn-walk";
import type { JsonObject, JsonValue } from "@/lib/serde/json-value";
import type { Selection } from "@/lib/serde/partial/demand";

/** The parts of a record that a filter may use. The other parts are not decoded for it. */
export interface UsedInputs {
  value: Selection | undefined;
  key: boolean;
  headers: boolean;
  timestamp: boolean;
}

/** Identifiers through which a filter can reach record data without naming the field. */
const REACH_ANYTHING = new Set(["eval", "arguments", "find", "findAll"]);

/**
 * Finds the parts of a record that a filter uses. It may report too much, but never too little. For example, a local
 * variable named `value` is taken for the record's value.
 */
export function usedInputsOf(body: Statement[]): UsedInputs {
  const used: UsedInputs = { value: undefined, key: false, headers: false, timestamp: false };
  const visit = ({ name }: { name: string }, _state: unknown, ancestors: AnyNode[]): void => {
    if (name === "value") used.value = select(used.value, pathAbove(ancestors));
    else if (name === "key" || name === "headers" || name === "timestamp") used[name] = true;
    else if (REACH_ANYTHING.has(name)) {
      used.value = "all";
      if (!name.startsWith("find")) used.key = used.headers = used.timestamp = true;
    }
  };
  // `this.find` and `globalThis.find` are the global `find`, which searches the whole value.
  const visitMember = ({ object, property }: MemberExpression): void => {
    const isGlobal = object.type === "ThisExpression" || (object.type === "Identifier" && object.name === "globalThis");
    if (isGlobal && (property.type !== "Identifier" || property.name.startsWith("find"))) used.value = "all";
  };
  const visitors = { Identifier: visit, VariablePattern: visit, MemberExpression: visitMember };
  for (const statement of body) ancestor(statement, visitors as never);
  return used;
}

/**
 * Returns the field path that the filter reads from an identifier: ["a", "b"] for `value.a.b`. The identifier is the
 * last of the syntax nodes in `ancestors`. A method's name is left out, because the method can see its whole object:
 * `value.a.includes(x)` gives ["a"].
 */
function pathAbove(ancestors: AnyNode[]): string[] {
  const path: string[] = [];
  let node = ancestors.at(-1);
  for (const parent of ancestors.slice(0, -1).reverse()) {
    if (parent.type === "MemberExpression" && parent.object === node) {
      const name = fixedNameOf(parent);
      if (name === undefined) break;
      path.push(name);
    } else if (parent.type !== "ChainExpression") {
      const called =
        parent.type === "CallExpression" ? parent.callee : parent.type === "TaggedTemplateExpression" && parent.tag;
      if (called === node) path.pop();
      break;
    }
    node = parent;
  }
  return path;
}

function fixedNameOf({ computed, property }: MemberExpression): string | undefined {
  let name: unknown;
  if (computed && property.type === "Literal") name = property.value;
  if (!computed && property.type === "Identifier") name = property.name;
  // Fields are looked up by the UTF-8 bytes of their name, and a lone surrogate has no UTF-8 encoding.
  return typeof name === "string" && name !== "__proto__" && !/\p{Surrogate}/u.test(name) ? name : undefined;
}

function select(selection: Selection | undefined, [name, ...rest]: string[]): Selection {
  if (selection === "all" || name === undefined) return "all";
  const members = selection ?? new Map<string, Selection>();
  return members.set(name, select(members.get(name), rest));
}

/** Copies only the selected fields of a decoded value, so that the sandbox has less JSON to parse. */
export function onlySelectedFields(value: JsonValue, selection: Selection): JsonValue {
  if (selection === "all" || typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const picked: JsonObject = {};
  for (const [name, inner] of selection) {
    if (Object.hasOwn(value, name)) picked[name] = onlySelectedFields(value[name] as JsonValue, inner);
  }
  return picked;
}
