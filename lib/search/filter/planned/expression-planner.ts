import type {
  AnyNode,
  ArrowFunctionExpression,
  AssignmentExpression,
  AssignmentProperty,
  BinaryExpression,
  CallExpression,
  FunctionExpression,
  MemberExpression,
  NewExpression,
  Property,
  TemplateLiteral,
} from "acorn";
import { FUNCTIONS, ITERATORS, METHODS } from "./functions";
import { BINARY, UNARY } from "./operations";
import type { Callback, Definition, FilterValue, LinearSearch, ListItem, PlannedExpression } from "./plan";
import { linearSearch } from "./regexp";
import { unplannable } from "./unplannable";
import type { Variables } from "./variables";

const GLOBAL_CONSTANTS = new Map<string, FilterValue>([
  ["undefined", undefined],
  ["NaN", NaN],
  ["Infinity", Infinity],
]);
/** These array methods only test their callback's result for truth. */
const TAKE_CONDITION = new Set(["some", "every", "find", "findIndex", "filter"]);
/** Each `${…}` adds two levels to a plan, and the code that runs a plan is recursive. */
const MAX_TEMPLATE_PARTS = 100;

type PlanCallback = (
  node: ArrowFunctionExpression | FunctionExpression,
  firstParameter: Definition | undefined,
  returnsCondition: boolean,
) => Callback;

export function constant(value: FilterValue): PlannedExpression {
  return { kind: "constant", value };
}

export class ExpressionPlanner {
  constructor(
    private readonly variables: Variables,
    private readonly planCallback: PlanCallback,
  ) {}

  /** `isCondition` is true if the filter only tests the expression for truth. */
  plan(node: AnyNode, isCondition = false): PlannedExpression {
    switch (node.type) {
      case "Literal":
        if (node.regex) unplannable(node, "a regular expression for more than test or match");
        if (node.bigint !== undefined) unplannable(node, "a BigInt");
        return constant(node.value as FilterValue);
      case "TemplateLiteral":
        return this.template(node);
      case "Identifier":
        return GLOBAL_CONSTANTS.has(node.name) && !this.variables.find(node.name)
          ? constant(GLOBAL_CONSTANTS.get(node.name))
          : { kind: "variable", slot: this.variables.use(node).slot };
      case "ArrayExpression":
        return { kind: "array", items: this.items(node.elements.map((item) => item ?? unplannable(node))) };
      case "ObjectExpression": {
        const members = node.properties.map((property) =>
          property.type === "Property" && property.kind === "init" && nameOfProperty(property) !== "__proto__"
            ? { name: nameOfProperty(property), value: this.plan(property.value) }
            : unplannable(property),
        );
        return { kind: "object", members };
      }
      case "ChainExpression":
        return { kind: "chain", body: this.plan(node.expression, isCondition) };
      case "MemberExpression": {
        const fixedName = nameAfterDot(node);
        const object = this.plan(node.object);
        const name = fixedName === undefined ? this.plan(node.property) : constant(fixedName);
        return { kind: "member", object, name, optional: node.optional };
      }
      case "CallExpression":
        return this.call(node, isCondition);
      case "NewExpression":
        return this.globalCall(`new ${this.globalNameOf(node.callee)}`, node);
      case "UnaryExpression": {
        if (!UNARY.has(node.operator)) unplannable(node, `the operator ${node.operator}`);
        const operand = this.plan(node.argument, node.operator === "!");
        if (node.operator === "-" && operand.kind === "constant" && typeof operand.value === "number")
          return constant(-operand.value);
        return { kind: "unary", operator: node.operator, operand };
      }
      case "UpdateExpression":
        return {
          kind: "update",
          slot: this.slotToChange(node.argument),
          by: node.operator === "++" ? 1 : -1,
          isPrefix: node.prefix,
        };
      case "AssignmentExpression":
        return this.assignment(node);
      case "BinaryExpression":
        return this.binary(node);
      case "LogicalExpression": {
        const left = this.plan(node.left, isCondition && node.operator !== "??");
        return { kind: "logical", operator: node.operator, left, right: this.plan(node.right, isCondition) };
      }
      case "ConditionalExpression":
        return {
          kind: "conditional",
          test: this.plan(node.test, true),
          then: this.plan(node.consequent, isCondition),
          otherwise: this.plan(node.alternate, isCondition),
        };
      default:
        return unplannable(node);
    }
  }

  /** Like `searchOf`, for an expression that is stored in a variable. With the flag `g`, it would keep state there. */
  reusableSearchOf(node: AnyNode): LinearSearch | undefined {
    if (this.regexpOf(node)?.flags.includes("g")) unplannable(node, "a stored regular expression with the flag g");
    return this.searchOf(node);
  }

  /** Returns undefined unless the node is a regular expression, or a `const` that holds one. */
  private searchOf(node: AnyNode): LinearSearch | undefined {
    const variable = node.type === "Identifier" ? this.variables.find(node.name) : undefined;
    const regexp = this.regexpOf(node);
    return variable?.search ?? (regexp && linearSearch(regexp.pattern, regexp.flags, node));
  }

  private regexpOf(node: AnyNode): { pattern: string; flags: string } | undefined {
    if (node.type === "Literal") return node.regex;
    if (node.type !== "NewExpression" || this.globalNameOf(node.callee) !== "RegExp") return undefined;
    const [pattern = "", flags = ""] = node.arguments.map((argument) =>
      argument.type === "Literal" && typeof argument.value === "string"
        ? argument.value
        : unplannable(node, "a regular expression that is built at run time"),
    );
    return { pattern, flags };
  }

  private items(nodes: AnyNode[]): ListItem[] {
    return nodes.map((node) =>
      node.type === "SpreadElement"
        ? { value: this.plan(node.argument), isSpread: true }
        : { value: this.plan(node), isSpread: false },
    );
  }

  private template(node: TemplateLiteral): PlannedExpression {
    if (node.expressions.length > MAX_TEMPLATE_PARTS) unplannable(node, "a very long template");
    const textAt = (place: number): PlannedExpression => constant(node.quasis[place]?.value.cooked);
    return node.expressions.reduce((start, inner, place) => {
      const left: PlannedExpression = { kind: "binary", operator: "+", left: start, right: this.plan(inner) };
      return { kind: "binary", operator: "+", left, right: textAt(place + 1) };
    }, textAt(0));
  }

  private binary(node: BinaryExpression): PlannedExpression {
    const { operator, left, right } = node;
    if (!BINARY.has(operator)) unplannable(node, `the operator ${operator}`);
    // `text.match(/a/) !== null` needs no groups either.
    const comparesWithNull = right.type === "Literal" && right.raw === "null" && /^[=!]==?$/.test(operator);
    const planned = this.plan(left, comparesWithNull && left.type === "CallExpression");
    return { kind: "binary", operator, left: planned, right: this.plan(right) };
  }

  private slotToChange(target: AnyNode): number {
    if (target.type !== "Identifier") return unplannable(target, "an assignment to a property or a pattern");
    const { slot, isConstant } = this.variables.use(target);
    if (isConstant) unplannable(target, "an assignment to a constant or an input");
    this.variables.assigned(slot);
    return slot;
  }

  private assignment(node: AssignmentExpression): PlannedExpression {
    const slot = this.slotToChange(node.left);
    const right = this.plan(node.right);
    if (node.operator === "=") return { kind: "assign", slot, value: right };
    const operator = node.operator.slice(0, -1);
    if (!BINARY.has(operator)) unplannable(node, `the operator ${node.operator}`);
    return { kind: "assign", slot, value: { kind: "binary", operator, left: { kind: "variable", slot }, right } };
  }

  /** A name such as `Number` or `Math.abs`. Undefined for any other expression, and for the filter's own variables. */
  private globalNameOf(node: AnyNode): string | undefined {
    if (node.type === "Identifier") return this.variables.find(node.name) ? undefined : node.name;
    if (node.type !== "MemberExpression" || node.object.type !== "Identifier") return undefined;
    const [object, name] = [this.globalNameOf(node.object), nameAfterDot(node)];
    return object && name && `${object}.${name}`;
  }

  private globalCall(name: string, node: CallExpression | NewExpression): PlannedExpression {
    if (!FUNCTIONS.has(name)) unplannable(node.callee, "a function that only the sandbox has");
    return { kind: "call", name, args: this.items(node.arguments) };
  }

  private call(node: CallExpression, isCondition: boolean): PlannedExpression {
    const { callee } = node;
    if (node.optional) unplannable(node, "an optional call");
    const globalName = this.globalNameOf(callee);
    if (globalName) return this.globalCall(globalName, node);
    const name = callee.type === "MemberExpression" ? nameAfterDot(callee) : undefined;
    if (callee.type !== "MemberExpression" || name === undefined) return unplannable(callee, "a function of its own");

    const [first, second, ...others] = node.arguments;
    const onlyArgument = second ? undefined : first;
    const tested = name === "test" && onlyArgument && this.searchOf(callee.object);
    if (tested) return { kind: "test", search: tested, subject: this.plan(onlyArgument) };

    const step = { object: this.plan(callee.object), optional: callee.optional };
    const search = name === "match" && onlyArgument && this.searchOf(onlyArgument);
    if (search) return { kind: "match", ...step, search, needsGroups: !isCondition };

    const callback = ITERATORS.has(name) && first && this.callback(first, name, step.object);
    if (callback) {
      if (others.length > 0 || (second && name !== "reduce")) unplannable(node, "more arguments than usual");
      return { kind: "iterate", ...step, name, callback, initial: second && this.plan(second) };
    }
    if (!METHODS.has(name)) unplannable(callee.property, "a method that only the sandbox has");
    return { kind: "method", ...step, name, args: this.items(node.arguments) };
  }

  /** Returns undefined if the node is not a function. */
  private callback(node: AnyNode, method: string, list: PlannedExpression): Callback | undefined {
    if (node.type === "ArrowFunctionExpression" || node.type === "FunctionExpression") {
      const item = method === "reduce" ? undefined : { value: list, isItem: true };
      return this.planCallback(node, item, TAKE_CONDITION.has(method));
    }
    // These three use only their first argument, as in `filter(Boolean)`.
    const name = this.globalNameOf(node);
    if (name !== "Boolean" && name !== "Number" && name !== "String") return undefined;
    const slot = this.variables.newSlot();
    const args: ListItem[] = [{ value: { kind: "variable", slot }, isSpread: false }];
    return { parameterSlots: [slot], body: { kind: "return", value: { kind: "call", name, args } } };
  }
}

function nameAfterDot({ computed, property }: MemberExpression): string | undefined {
  return !computed && property.type === "Identifier" ? property.name : undefined;
}

export function nameOfProperty({ computed, key }: Property | AssignmentProperty): string {
  if (!computed && key.type === "Identifier") return key.name;
  return key.type === "Literal" && typeof key.value === "string" ? key.value : unplannable(key, "a computed name");
}
