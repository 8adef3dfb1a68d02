// Works out what a record must contain to match a filter, so that other records can be skipped by their raw bytes.
import type { Part } from "@/lib/serde/plan";
import { INPUTS } from "../inputs";
import { BINARY, INHERITED } from "./operations";
import type { FilterPlan, FilterValue, PlannedExpression, PlannedStatement } from "./plan";

/** For `value.id === "c-42"`, the text "c-42" must occur inside some string in the record's value. */
export interface Literal {
  kind: "literal";
  part: Part;
  text: string;
  /**
   * True if the filter compares the literal with the whole payload, as in `key === "ab12"`, and not with a field. A
   * binary payload is then compared as hex digits.
   */
  wholePayload: boolean;
  /** True if the filter looks for the text in the result of `JSON.stringify`, and not in one of the record's strings. */
  isInJson?: boolean;
}

/**
 * For `value.total > 2000`, the record's value must have a field named "total" at some depth. If that field holds a
 * number or a string, it must pass the comparison.
 */
export interface Comparison {
  kind: "comparison";
  name: string;
  accepts: (field: number | string) => boolean;
}

/** A record must meet at least one of these conditions. An empty list means that no record can match. */
type Choice = (Literal | Comparison)[];
/** A record must meet every one of these choices. */
type Requirement = Choice[];

/** What a record must contain for an expression or a function's result to be truthy, and for it to be falsy. */
interface Outcomes {
  truthy: Requirement;
  falsy: Requirement;
}

const IMPOSSIBLE: Requirement = [[]];
const UNKNOWN: Outcomes = { truthy: [], falsy: [] };
const NEVER_RETURNS: Outcomes = { truthy: IMPOSSIBLE, falsy: IMPOSSIBLE };
const RETURNS_UNDEFINED: Outcomes = { truthy: IMPOSSIBLE, falsy: [] };

const MAX_CONDITIONS = 32;
const MAX_CHOICES = 4;
/** The most fields and variables that are followed to find an origin. A `var` can be defined by itself. */
const MAX_ORIGIN_DEPTH = 100;

/**
 * Says which part of the record an expression such as `value.id` reads. An expression that transforms the data, such as
 * `value.id.trim()`, has no origin.
 */
interface Origin {
  part: Part | "headers";
  wholePayload: boolean;
  /** The name of the field that was read last. Undefined for a whole payload or a list's item. */
  name?: string;
}

export interface Requirements {
  /** Every matching record contains at least one of these. Undefined if the filter requires no literal. */
  literals: Literal[] | undefined;
  /** Every matching record meets at least one comparison of each list. */
  comparisons: Comparison[][];
}

export function requirementsOf(plan: FilterPlan): Requirements {
  const choices = new Analysis(plan).ofStatement(plan.body, RETURNS_UNDEFINED).truthy;
  return {
    literals: choices.find((choice) => choice.every((each) => each.kind === "literal")),
    comparisons: choices.filter((choice) => choice.every((each) => each.kind === "comparison")),
  };
}

/** Both outcomes are computed in one visit, because visiting twice would take exponential time on nested conditions. */
class Analysis {
  constructor(private readonly plan: FilterPlan) {}

  /** `after` holds for the rest of the function, which runs if this statement does not return. */
  ofStatement(plan: PlannedStatement, after: Outcomes): Outcomes {
    switch (plan.kind) {
      case "block":
        return plan.statements.reduceRight((rest, statement) => this.ofStatement(statement, rest), after);
      case "expression":
        return after;
      case "return":
        return this.of(plan.value);
      case "if":
        return branching(
          this.of(plan.test),
          this.ofStatement(plan.then, after),
          this.ofStatement(plan.otherwise, after),
        );
      case "each":
      case "loop":
        // The function returns either in some turn of the loop, or after the loop.
        return branching(UNKNOWN, this.ofStatement(plan.body, NEVER_RETURNS), after);
      case "break":
      case "continue":
        return NEVER_RETURNS;
    }
  }

  private of(plan: PlannedExpression): Outcomes {
    switch (plan.kind) {
      case "constant":
        return plan.value ? { truthy: [], falsy: IMPOSSIBLE } : RETURNS_UNDEFINED;
      case "chain":
        return this.of(plan.body);
      case "unary": {
        const { truthy, falsy } = plan.operator === "!" ? this.of(plan.operand) : UNKNOWN;
        return { truthy: falsy, falsy: truthy };
      }
      case "logical": {
        if (plan.operator === "??") return UNKNOWN;
        const [left, right] = [this.of(plan.left), this.of(plan.right)];
        const [forTruthy, forFalsy] = plan.operator === "&&" ? [both, either] : [either, both];
        return { truthy: forTruthy(left.truthy, right.truthy), falsy: forFalsy(left.falsy, right.falsy) };
      }
      case "conditional":
        return branching(this.of(plan.test), this.of(plan.then), this.of(plan.otherwise));
      case "binary":
        return this.ofComparison(plan);
      case "method": {
        const { object, name, args } = plan;
        const [argument] = args;
        if (!argument || argument.isSpread || !["includes", "startsWith", "endsWith"].includes(name)) return UNKNOWN;
        if (object.kind === "call" && object.name === "JSON.stringify") {
          // Further arguments add text that is not in the record, such as indentation.
          const [printed, ...options] = object.args;
          if (!printed || printed.isSpread || options.length > 0) return UNKNOWN;
          return { truthy: this.holding(printed.value, argument.value, true), falsy: [] };
        }
        if (object.kind !== "array") return { truthy: this.holding(object, argument.value), falsy: [] };
        const forItems = object.items.map(({ value, isSpread }) =>
          isSpread ? [] : this.holding(argument.value, value),
        );
        return { truthy: forItems.reduce(either, IMPOSSIBLE), falsy: [] };
      }
      case "iterate":
        return plan.name === "some"
          ? { truthy: this.ofStatement(plan.callback.body, RETURNS_UNDEFINED).truthy, falsy: [] }
          : UNKNOWN;
      default:
        return UNKNOWN;
    }
  }

  private ofComparison({ operator, left, right }: PlannedExpression & { kind: "binary" }): Outcomes {
    const isNegated = operator === "!=" || operator === "!==";
    const test = isNegated ? operator.replace("!", "=") : operator;
    const isEquality = test === "==" || test === "===";
    const [data, other] = left.kind === "constant" ? [right, left] : [left, right];
    if (other.kind !== "constant" || !(isEquality || ["<", "<=", ">", ">="].includes(test))) return UNKNOWN;

    const { value } = other;
    if (typeof value !== "number" && typeof value !== "string") return UNKNOWN;
    const { part, name } = this.originOf(data) ?? {};
    const compare = BINARY.get(test) as (a: FilterValue, b: FilterValue) => boolean;
    const accepts: Comparison["accepts"] = (field) => (data === left ? compare(field, value) : compare(value, field));
    let holds: Requirement = part === "value" && name !== undefined ? [[{ kind: "comparison", name, accepts }]] : [];
    if (typeof value === "string" && isEquality && (test === "===" || !mayEqualByCoercion(value)))
      holds = both(this.holding(data, other), holds);
    return isNegated ? { truthy: [], falsy: holds } : { truthy: holds, falsy: [] };
  }

  /** The requirement that `data` contains `wanted`. It is empty unless `data` is from the record and `wanted` is a string. */
  private holding(data: PlannedExpression, wanted: PlannedExpression, isInJson = false): Requirement {
    const origin = this.originOf(data);
    if (!origin || origin.part === "headers" || wanted.kind !== "constant" || typeof wanted.value !== "string")
      return [];
    return [[{ kind: "literal", part: origin.part, text: wanted.value, wholePayload: origin.wholePayload, isInJson }]];
  }

  private originOf(plan: PlannedExpression, depth = 0): Origin | undefined {
    if (depth > MAX_ORIGIN_DEPTH) return undefined;
    switch (plan.kind) {
      case "variable":
        return this.originOfVariable(plan.slot, depth);
      case "chain":
        return this.originOf(plan.body, depth + 1);
      case "member":
        return fieldOf(this.originOf(plan.object, depth + 1), plan.name);
      case "call": {
        const [name, ...others] = plan.args;
        const findsByName = plan.name === "find" && name && !name.isSpread && others.length === 0;
        return findsByName ? fieldOf({ part: "value", wholePayload: false }, name.value) : undefined;
      }
      default:
        return undefined;
    }
  }

  private originOfVariable(slot: number, depth: number): Origin | undefined {
    const input = INPUTS[slot];
    if (input === "value" || input === "key" || input === "headers") return { part: input, wholePayload: true };
    const definition = this.plan.definitions.get(slot);
    const origin = definition && this.originOf(definition.value, depth + 1);
    return origin && definition?.isItem ? { part: origin.part, wholePayload: false } : origin;
  }
}

function fieldOf(object: Origin | undefined, key: PlannedExpression): Origin | undefined {
  if (!object) return undefined;
  // A computed name, as in `items[i]`, could be any inherited property. So nothing is known about the result.
  if (key.kind !== "constant" || (typeof key.value !== "string" && typeof key.value !== "number")) return undefined;
  const name = String(key.value);
  // An inherited property is not record data: `value.constructor.name` is "Object" though the record lacks that text.
  if (INHERITED.has(name)) return undefined;
  if (object.part === "headers") return { part: "header", wholePayload: true };
  const isIndex = /^\d+$/.test(name);
  return { part: object.part, wholePayload: object.wholePayload && isIndex, name: isIndex ? undefined : name };
}

/**
 * Whether `==` can convert a value so that it equals this text, although the record's bytes lack the text. For example,
 * "42" equals 4.2e1, "a,b" equals ["a","b"], and "[object Object]" equals {}.
 */
function mayEqualByCoercion(text: string): boolean {
  return !Number.isNaN(Number(text)) || /,|\[object /.test(text);
}

function branching(test: Outcomes, then: Outcomes, otherwise: Outcomes): Outcomes {
  const ending = (way: keyof Outcomes): Requirement =>
    either(both(test.truthy, then[way]), both(test.falsy, otherwise[way]));
  return { truthy: ending("truthy"), falsy: ending("falsy") };
}

function either(a: Requirement, b: Requirement): Requirement {
  const choices = a.flatMap((first) => b.map((second) => [...new Set([...first, ...second])]));
  return best(choices.filter(({ length }) => length <= MAX_CONDITIONS));
}

function both(a: Requirement, b: Requirement): Requirement {
  return best([...new Set([...a, ...b])]);
}

/**
 * Keeps the choices that are likely to rule out the most records. Dropping a choice is always safe: it only means that
 * fewer records are skipped. Longer literals come first, because fewer records contain them.
 */
function best(choices: Requirement): Requirement {
  if (choices.some(({ length }) => length === 0)) return IMPOSSIBLE;
  const strength = (choice: Choice): number =>
    Math.min(...choice.map((each) => (each.kind === "literal" ? each.text.length : 1)));
  return choices.toSorted((a, b) => strength(b) - strength(a) || a.length - b.length).slice(0, MAX_CHOICES);
}
