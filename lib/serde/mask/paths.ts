// A mask names the field to hide by a path, such as `customer.cards[*].number`. This file turns such paths into linked
// lists of steps, and matches the steps against field names.
import { isAtAnyDepth, type MaskedField } from "@/lib/policy/masks";

/**
 * The steps of a path that are still to be matched. Null means that the path ends here, so this value must be hidden.
 */
export type PathRest = Step | null;

interface Step {
  step: string | number | null;
  /** The step's field name or index, in lower case and without "_" and "-". Undefined for a wildcard. */
  name: string | undefined;
  followsWildcard: boolean;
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

/** Drops case, "_" and "-" from a name. Protobuf shows `card_number` as `cardNumber`, and a mask must match both. */
export function looseName(name: string): string {
  return name.normalize().toLowerCase().replaceAll(/[_-]/g, "");
}

export function pathsOf(all: readonly MaskedField["steps"][]): Paths {
  function link(rest: PathRest, step: MaskedField["steps"][number], place: number, steps: MaskedField["steps"]): PathRest {
    if (isAtAnyDepth(step)) return null;
    const name = step === null ? undefined : looseName(String(step));
    const linked = { step, name, followsWildcard: steps[place - 1] === null, rest };
    return typeof step === "number" ? { ...linked, asName: { ...linked, step: String(step) } } : linked;
  }
  return new Set(all.map((steps) => steps.reduceRight<PathRest>(link, null)));
}

/**
 * For each mask path whose next step is the field `name`, adds the path's remaining steps to `into`. A field name with
 * a dot, such as "a.b", also matches the two steps `a` and `b`.
 */
export function follow(paths: Paths, name: string, into: Set<PathRest>): void {
  const loose = looseName(name);
  for (const path of paths) {
    // U+FFFD in a field name stands for invalid UTF-8, so the real name is unknown. To be safe, treat the field as
    // matching every path.
    if (loose.includes("\uFFFD")) followAnyName(path, into);
    let spelt = path?.name;
    for (let step = path; step && spelt !== undefined && loose.startsWith(spelt); step = step.rest) {
      if (spelt === loose) into.add(step.rest);
      spelt = step.rest?.name === undefined ? undefined : `${spelt}.${step.rest.name}`;
    }
  }
}

/**
 * Like `follow`, but for a field whose name is unknown. That name could contain dots, so for the path `a.b.c` the field
 * may be "a", "a.b" or "a.b.c". The steps that remain in each case are added to `into`.
 */
export function followAnyName(path: PathRest, into: Set<PathRest>): void {
  for (let step = path; step?.name !== undefined; step = step.rest) into.add(step.rest);
}
