import type { Part } from "@/lib/serde/plan";
import { INHERITED } from "./operations";
import { INPUTS, type Plan } from "./plan";

/** Text that some string in that part of the record holds. */
export interface Literal {
  part: Part;
  text: string;
  /** The string may be the whole payload, and so may be the hex digits that stand for bytes which are not text. */
  wholePayload: boolean;
}

/** One of these literals must be in the record. Undefined when nothing is known. */
type Requirement = Literal[] | undefined;

/** Where in the record a value comes from, unchanged. */
interface Origin {
  part: Part | "headers";
  wholePayload: boolean;
}

type Origins = ReadonlyMap<number, Origin | undefined>;

/** What a record must hold for the filter to match it. */
export function requiredLiterals(plan: Plan): Requirement {
  const origins = new Map<number, Origin>([
    [INPUTS.indexOf("value"), { part: "value", wholePayload: true }],
    [INPUTS.indexOf("key"), { part: "key", wholePayload: true }],
    [INPUTS.indexOf("headers"), { part: "headers", wholePayload: true }],
  ]);
  return required(plan, true, origins);
}

/** What must hold for `plan` to come out truthy, or else falsy. */
function required(plan: Plan, truthy: boolean, origins: Origins): Requirement {
  const of = (inner: Plan, outcome = truthy): Requirement => required(inner, outcome, origins);
  switch (plan.kind) {
    case "constant":
      return Boolean(plan.value) === truthy ? undefined : [];
    case "let":
      return required(plan.body, truthy, new Map(origins).set(plan.slot, originOf(plan.value, origins)));
    case "chain":
      return of(plan.body);
    case "unary":
      return plan.operator === "!" ? of(plan.operand, !truthy) : undefined;
    case "logical":
      if (plan.operator === "??") return undefined;
      return ((plan.operator === "&&") === truthy ? both : either)(of(plan.left), of(plan.right));
    case "conditional":
      return either(both(of(plan.test, true), of(plan.then)), both(of(plan.test, false), of(plan.otherwise)));
    case "binary": {
      if (!(truthy ? ["==", "==="] : ["!=", "!=="]).includes(plan.operator)) return undefined;
      const [data, constant] = plan.left.kind === "constant" ? [plan.right, plan.left] : [plan.left, plan.right];
      return plan.operator.length === 2 && hasLooseTwins(constant) ? undefined : holding(data, constant, origins);
    }
    case "method": {
      const { object, name, argument } = plan;
      if (!truthy || !argument || !["includes", "startsWith", "endsWith"].includes(name)) return undefined;
      if (object.kind !== "array") return holding(object, argument, origins);
      return object.items.map((item) => holding(argument, item, origins)).reduce(either, []);
    }
    case "quantifier": {
      if (!truthy || plan.name !== "some") return undefined;
      const list = originOf(plan.object, origins);
      return required(plan.body, true, new Map(origins).set(plan.slot, list && { ...list, wholePayload: false }));
    }
    default:
      return undefined;
  }
}

/** `==` also finds "42" in 4.2e1, "a,b" in ["a","b"] and "[object Object]" in {}, none of which holds that text. */
function hasLooseTwins(constant: Plan): boolean {
  if (constant.kind !== "constant" || typeof constant.value !== "string") return true;
  return !Number.isNaN(Number(constant.value)) || /,|\[object /.test(constant.value);
}

function holding(data: Plan, constant: Plan, origins: Origins): Requirement {
  const origin = originOf(data, origins);
  if (!origin || origin.part === "headers" || constant.kind !== "constant" || typeof constant.value !== "string") {
    return undefined;
  }
  return [{ part: origin.part, text: constant.value, wholePayload: origin.wholePayload }];
}

function originOf(plan: Plan, origins: Origins): Origin | undefined {
  if (plan.kind === "variable") return origins.get(plan.slot);
  if (plan.kind === "chain") return originOf(plan.body, origins);
  if (plan.kind !== "member" || plan.name.kind !== "constant") return undefined;
  const { value: name } = plan.name;
  const origin = originOf(plan.object, origins);
  // An inherited member leads out of the record, to strings such as a function's name.
  if (!origin || typeof name === "object" || INHERITED.has(String(name))) return undefined;
  if (origin.part === "headers") return { part: "header", wholePayload: true };
  return { part: origin.part, wholePayload: origin.wholePayload && /^\d+$/.test(String(name)) };
}

function either(a: Requirement, b: Requirement): Requirement {
  return a && b && [...a, ...b];
}

/** Both must hold, so the one that fewer records will pass is enough; a longer literal is likely the rarer. */
function both(a: Requirement, b: Requirement): Requirement {
  if (!a || !b) return a ?? b;
  const weakest = (literals: Literal[]): number => Math.min(...literals.map(({ text }) => text.length));
  return weakest(a) >= weakest(b) ? a : b;
}
