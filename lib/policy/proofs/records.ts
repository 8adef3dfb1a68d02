import { groupBy } from "@/lib/collections/lists";
import { isAmong, type RecordCondition, type RecordPath, type RecordRule } from "@/lib/policy/record-rules";
import type { SelectorList } from "@/lib/policy/selector";
import type { ExampleField } from "./example-record";
import { ANY_TEXT } from "./name-spaces";
import type { Prover } from "./prover";

/** One value of a field, with the lists of selectors that it must be among, and those that it must not. */
interface Occurrence {
  readonly among: readonly SelectorList[];
  readonly notAmong: readonly SelectorList[];
  readonly value: string | null;
}

/** A record in the making. A field that is not in `fields` is absent. */
interface Draft {
  readonly fields: ReadonlyMap<string, { path: RecordPath; occurrences: readonly Occurrence[] }>;
  readonly admittedBy: readonly RecordRule[];
}

export interface HardRecord {
  readonly fields: readonly ExampleField[];
  /** Which of the other rules admit the record too. */
  readonly admittedBy: readonly RecordRule[];
}

/**
 * Returns the records that `rule` admits and that escape as many of `others` as can be: for any record that `rule`
 * admits, one of these is admitted by no other rule than that record is. Without a rule, every record is admitted. The
 * result is empty if the rule admits nothing.
 *
 * There is usually one such record, because a field may be repeated, and one value that a rule does not list is enough
 * to escape it. A whole key or value cannot be repeated, so rules on those can lead to several.
 */
export function hardestRecords(
  prover: Prover,
  rule: RecordRule | undefined,
  others: readonly RecordRule[],
): HardRecord[] {
  const fields = new Map<string, { path: RecordPath; occurrences: Occurrence[] }>();
  for (const [key, conditions] of groupBy(rule?.conditions ?? [], ({ path }) => keyOf(path))) {
    const lists = conditions.map(({ values }) => values);
    const occurrence = occurrenceOf(prover, lists, []);
    if (!occurrence || !conditions[0]) return [];
    fields.set(key, { path: conditions[0].path, occurrences: [occurrence] });
  }
  let drafts: Draft[] = [{ fields, admittedBy: [] }];
  const absent = new Map<string, RecordPath>();
  for (const other of others) {
    prover.budget.spend(drafts.length * (other.conditions.length + fields.size));
    const missing = other.conditions.find(({ path }) => !fields.has(keyOf(path)))?.path;
    if (missing) absent.set(keyOf(missing), missing);
    else drafts = drafts.flatMap((draft) => escapeByRepeating(prover, draft, other) ?? splitBy(prover, draft, other));
  }
  return drafts.map((draft) => ({
    admittedBy: draft.admittedBy,
    fields: [
      ...[...draft.fields.values()].map(({ path, occurrences }) => ({
        path,
        values: occurrences.map(({ value }) => value),
      })),
      ...[...absent.values()].map((path) => ({ path, values: [] })),
    ],
  }));
}

function keyOf({ part, steps }: RecordPath): string {
  return JSON.stringify([part, steps]);
}

function canRepeat({ path }: RecordCondition): boolean {
  return path.steps.some((step) => typeof step !== "number");
}

function occurrenceOf(
  prover: Prover,
  among: readonly SelectorList[],
  notAmong: readonly SelectorList[],
): Occurrence | undefined {
  const [inside = [], outside = []] = [among, notAmong].map((lists) => lists.map((includes) => ({ includes })));
  const text = prover.find({ space: ANY_TEXT, inside, outside })?.name;
  if (text !== undefined) return { among, notAmong, value: text };
  const nullFits = among.every((list) => isAmong(null, list)) && !notAmong.some((list) => isAmong(null, list));
  return nullFits ? { among, notAmong, value: null } : undefined;
}

/** Changes the last value of the condition's field so that it meets the condition, or fails it. */
function constrain(
  prover: Prover,
  draft: Draft,
  { path, values }: RecordCondition,
  how: "meet" | "fail" | "fail with a further value",
): Draft | undefined {
  const field = draft.fields.get(keyOf(path));
  const last = field?.occurrences.at(-1);
  if (!field || !last) return undefined;
  const isFurther = how === "fail with a further value";
  const occurrence =
    how === "meet"
      ? occurrenceOf(prover, [...last.among, values], last.notAmong)
      : occurrenceOf(prover, last.among, [...(isFurther ? [] : last.notAmong), values]);
  if (!occurrence) return undefined;
  const occurrences = [...(isFurther ? field.occurrences : field.occurrences.slice(0, -1)), occurrence];
  return { ...draft, fields: new Map(draft.fields).set(keyOf(path), { ...field, occurrences }) };
}

/** Escapes a rule through a field that may be repeated, which never stands in the way of escaping another rule. */
function escapeByRepeating(prover: Prover, draft: Draft, { conditions }: RecordRule): Draft | undefined {
  for (const how of ["fail", "fail with a further value"] as const) {
    for (const condition of conditions.filter(canRepeat)) {
      const escaped = constrain(prover, draft, condition, how);
      if (escaped) return escaped;
    }
  }
  return undefined;
}

/** Splits a draft into those that fail one of the rule's conditions on a single value, and one that meets them all. */
function splitBy(prover: Prover, draft: Draft, rule: RecordRule): Draft[] {
  const drafts: Draft[] = [];
  let meeting: Draft | undefined = draft;
  for (const condition of rule.conditions.filter((each) => !canRepeat(each))) {
    const failing = constrain(prover, meeting, condition, "fail");
    if (failing) drafts.push(failing);
    meeting = constrain(prover, meeting, condition, "meet");
    if (!meeting) return drafts;
  }
  return [...drafts, { ...meeting, admittedBy: [...meeting.admittedBy, rule] }];
}
