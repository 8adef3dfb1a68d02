import type { Place } from "./diagnostic";
import { type FieldPath, isAtAnyDepth, type PathStep } from "./masks";
import type { SelectorList } from "./selector";

/** A path such as `value.region`. For a header, `steps` holds one name, which may contain dots. */
export type RecordPath = FieldPath;

/** One entry of a permission's `records`: a path, and the values that the field at that path may have. */
export interface RecordCondition {
  readonly path: RecordPath;
  readonly values: SelectorList;
}

/** A permission's `records`. It admits a record that meets every condition. There is at least one. */
export interface RecordRule {
  readonly conditions: readonly RecordCondition[];
  readonly place: Place;
}

/**
 * The rules that limit what someone reads in one topic. A record is admitted if any of them admits it, so an empty list
 * admits nothing. `"all"` means that no rule applies.
 */
export type RecordScope = "all" | readonly RecordRule[];

/** Adds up the permissions that grant `viewMessages` on a topic. One without a rule admits every record. */
export function recordScopeOf(granting: readonly { readonly records?: RecordRule }[]): RecordScope {
  const rules = granting.flatMap(({ records }) => records ?? []);
  if (rules.length < granting.length) return "all";
  return [...new Map(rules.map((rule) => [describeRule(rule), rule])).values()];
}

/** Whether two scopes have the same rules, wherever and in whatever order the rules are written. */
export function isSameScope(a: RecordScope, b: RecordScope): boolean {
  if (a === "all" || b === "all") return a === b;
  const textOf = (rules: readonly RecordRule[]): string => rules.map(describeRule).sort().join("\n");
  return textOf(a) === textOf(b);
}

/** A rule on one line, as it could be written in a roles file: `{ headers.tenant: [acme], value.region: [/eu-.+/] }`. */
export function describeRule({ conditions }: RecordRule): string {
  const quoted = (text: string): string => (/^[\w/][\w./*+|()@-]*$/.test(text) ? text : JSON.stringify(text));
  const entries = conditions.map(
    ({ path, values }) => `${quoted(path.text)}: [${values.selectors.map(({ text }) => quoted(text)).join(", ")}]`,
  );
  return `{ ${entries.join(", ")} }`;
}

/** A rule as the API shows it: the values that each path may have, as they are written in the roles file. */
export function writtenRule({ conditions }: RecordRule): Record<string, string[]> {
  return Object.fromEntries(
    conditions.map(({ path, values }) => [path.text, values.selectors.map(({ text }) => text)]),
  );
}

/**
 * A key, a value or the headers of a record, as a rule sees them. A string, a number and a boolean are all text. An
 * object is a list of members, because a payload may hold one name twice.
 */
export type FieldValue = string | null | readonly FieldValue[] | { readonly members: readonly FieldMember[] };

export interface FieldMember {
  readonly name: string;
  readonly value: FieldValue;
}

/**
 * Whether one value is among a condition's values. A list or an object never is. Null usually means that the field is
 * not set, so only the exact selector `null` matches it, and no expression or `"*"` does.
 */
export function isAmong(value: FieldValue, values: SelectorList): boolean {
  if (value === null) return values.find("null")?.kind === "exact";
  return typeof value === "string" && values.find(value) !== undefined;
}

/** Whether the path leads somewhere in `value`, and every place that it leads to holds one of `values`. */
export function meetsCondition(value: FieldValue, steps: RecordPath["steps"], values: SelectorList, at = 0): boolean {
  const step = steps[at];
  if (step === undefined) return isAmong(value, values);
  const reached = follow(value, step);
  return reached.length > 0 && reached.every((inner) => meetsCondition(inner, steps, values, at + 1));
}

function follow(value: FieldValue, step: PathStep): readonly FieldValue[] {
  if (value === null || typeof value === "string") return [];
  if (isAtAnyDepth(step)) return findAtAnyDepth(value, step.atAnyDepth, []);
  if ("members" in value) return value.members.filter(({ name }) => step === null || name === step).map(valueOf);
  if (step === null) return value;
  return typeof step === "number" ? value.slice(step, step + 1) : [];
}

function findAtAnyDepth(value: FieldValue, name: string, found: FieldValue[]): FieldValue[] {
  for (const named of follow(value, name)) found.push(named);
  for (const inner of follow(value, null)) findAtAnyDepth(inner, name, found);
  return found;
}

const valueOf = ({ value }: FieldMember): FieldValue => value;

/** A record that is described by hand, as in a policy test. A part that is left out meets no condition. */
export type SampleRecord = Partial<Record<RecordPath["part"], FieldValue>>;

export function admitsSample(scope: RecordScope, sample: SampleRecord): boolean {
  const meets = ({ path, values }: RecordCondition): boolean => {
    const value = sample[path.part];
    return value !== undefined && meetsCondition(value, path.steps, values);
  };
  return scope === "all" || scope.some(({ conditions }) => conditions.every(meets));
}
