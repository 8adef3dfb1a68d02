// Applies a mask with `keep`. A path that hides may match loosely, because hiding too much is safe. A path that shows
// may not, so nothing here knows of letter case, aliases, wrappers or key-value pairs.
import { type FieldPath, isAtAnyDepth, type PathStep } from "@/lib/policy/masks";
import type { Notes, Step } from "@/lib/serde/notes";
import { jsonOf, type RawJson } from "./raw-json";
import { HIDDEN, rebuild, type Visible } from "./visible";

/** The steps of a kept path that are still to be matched. Null means that the path ends here, so this value is shown. */
export type KeptRest = { step: PathStep; rest: KeptRest } | null;

/** What one mask keeps at one place in a payload. */
export interface Kept {
  paths: ReadonlySet<KeptRest>;
  /** False if no step has matched this place, so that only the search for a name at any depth leads through it. */
  isOnPath: boolean;
}

export function keptOf(all: readonly FieldPath["steps"][]): Kept {
  const paths = all.map((steps) => steps.reduceRight<KeptRest>((rest, step) => ({ step, rest }), null));
  return { paths: new Set(paths), isOnPath: true };
}

/** What is kept inside one field or item. */
export function keptInside(kept: Kept, at: Step): Kept {
  const paths = new Set<KeptRest>();
  let isOnPath = false;
  for (const path of kept.paths) {
    if (!path) return kept;
    const { step, rest } = path;
    if (isAtAnyDepth(step)) paths.add(path);
    if (isAtAnyDepth(step) ? step.atAnyDepth === at : step === null || String(step) === String(at)) {
      paths.add(rest);
      isOnPath = true;
    }
  }
  return { paths, isOnPath };
}

/** `keepsSome` is true if a kept path ends at or below the value. */
export function keepOnly(value: RawJson, kept: Kept, notes: Notes | undefined): Visible & { keepsSome?: boolean } {
  if (kept.paths.has(null)) return { json: jsonOf(value), notes, hidesSome: false, keepsSome: true };
  if (kept.paths.size === 0) return HIDDEN;
  if (typeof value === "string") return value === "null" && kept.isOnPath ? { json: value, hidesSome: false } : HIDDEN;

  let keepsSome = false;
  const visible = rebuild(value, notes, (inner) => {
    const found = keepOnly(inner.value, keptInside(kept, inner.step), inner.notes);
    keepsSome ||= found.keepsSome === true;
    return found;
  });
  // Field names can be data, as the keys of a map are. So `..id` must not lay open the objects that have no id in them.
  return keepsSome || kept.isOnPath ? { ...visible, keepsSome } : HIDDEN;
}
