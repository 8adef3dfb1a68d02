// A mask names the field to hide by a path, such as `customer.cards[*].number`. This file turns such paths into linked
// lists of steps, and matches the steps against field names.
import { type FieldPath, isAtAnyDepth, type PathStep, looseName } from "@/lib/policy/masks";

/**
 * The steps of a path that are still to be matched. Null means that the path ends here, so this value must be hidden.
 */
export type PathRest = Step | null;

interface Step {
  step: string | number | null;
  /** The step's field name or index, in lower case and without "_" and "-". Undefined for a wildcard. */
  name: string | undefined;
  followsWildcard: boolean;
  /** True for `..name`. Such a step stays in force in every field and item below, whether or not it has matched. */
  isAtAnyDepth: boolean;
  /**
   * Set only if this step is an array index, as in `labels[7]`. It is the same step with "7" as a field name, so that
   * the path also matches a key-value pair whose key is 7.
   */
  asName?: Step;
  rest: PathRest;
}

/**
 * The mask paths that apply to one value. They are a set because a path can match in several ways, and the duplicates
 * would otherwise multiply at each level of nesting.
 */
export type Paths = ReadonlySet<PathRest>;

export function pathsOf(all: readonly FieldPath["steps"][]): Paths {
  function link(rest: PathRest, written: PathStep, place: number, steps: FieldPath["steps"]): Step {
    const isDeep = isAtAnyDepth(written);
    const step = isDeep ? written.atAnyDepth : written;
    const name = step === null ? undefined : looseName(String(step));
    const linked = { step, name, followsWildcard: !isDeep && steps[place - 1] === null, isAtAnyDepth: isDeep, rest };
    return typeof step === "number" ? { ...linked, asName: { ...linked, step: String(step) } } : linked;
  }
  return new Set(all.map((steps) => steps.reduceRight<PathRest>(link, null)));
}

/**
 * Whether the paths only look for names at any depth. Any other path has been led to this very place, and so hides a
 * string or a number that it finds here.
 */
export function onlySearch(paths: Paths): boolean {
  for (const path of paths) if (!path?.isAtAnyDepth) return false;
  return true;
}

export function isAscii(name: string): boolean {
  return !/[^ -~]/.test(name);
}

/**
 * For each mask path whose next step is the field `name`, adds the path's remaining steps to `into`. A field name with
 * a dot, such as "a.b", also matches the two steps `a` and `b`.
 */
export function follow(paths: Paths, name: string, into: Set<PathRest>): void {
  const loose = looseName(name);
  // U+FFFD in a field name stands for invalid UTF-8, so the real name is unknown. To be safe, treat the field as
  // matching every path. The exception is an ASCII name at any depth. No encoding damages such a name, and it would
  // otherwise hide the neighbours of every binary id in the record.
  const isUnknown = loose.includes("\uFFFD");
  for (const path of paths) {
    if (!path) continue;
    if (isUnknown && !(path.isAtAnyDepth && isAscii(path.name ?? ""))) followAnyName(path, into);
    let next: Position | undefined = { path, name: loose };
    while (next) next = next.path.isAtAnyDepth ? followAtAnyDepth(next, into) : followSpelling(next, into);
  }
}

/** The steps that are still to be matched, and what is left of a field's dotted name. */
interface Position {
  path: Step;
  name: string;
}

/** Matches steps against the name from its start. If a step at any depth comes up midway, returns that position. */
function followSpelling({ path, name }: Position, into: Set<PathRest>): Position | undefined {
  let spelt = path.name;
  for (let step: PathRest = path; step && spelt !== undefined && name.startsWith(spelt); step = step.rest) {
    if (spelt === name) into.add(step.rest);
    // In a flattened record, "address.street" is a part of `address`.
    if (step.isAtAnyDepth && !step.rest && name[spelt.length] === ".") into.add(null);
    if (step.rest?.isAtAnyDepth && name[spelt.length] === ".")
      return { path: step.rest, name: name.slice(spelt.length + 1) };
    spelt = step.rest?.name === undefined ? undefined : `${spelt}.${step.rest.name}`;
  }
  return undefined;
}

/** Like `followSpelling`, but the match may also start after any dot, so that `..email` matches "user.email". */
function followAtAnyDepth({ path, name }: Position, into: Set<PathRest>): Position | undefined {
  into.add(path);
  let earliest = followSpelling({ path, name }, into);
  for (let dot = name.indexOf("."); dot >= 0; dot = name.indexOf(".", dot + 1)) {
    const next = followSpelling({ path, name: name.slice(dot + 1) }, into);
    earliest ??= next;
  }
  return earliest;
}

/**
 * Like `follow`, but for a field whose name is unknown. That name could contain dots, so for the path `a.b.c` the field
 * may be "a", "a.b" or "a.b.c". The steps that remain in each case are added to `into`.
 */
export function followAnyName(path: PathRest, into: Set<PathRest>): void {
  for (let step = path; step?.name !== undefined; step = step.rest) into.add(step.rest);
}
