import {
  type FieldPath,
  isAtAnyDepth,
  looseName,
  type Mask,
  type MaskedField,
  type PathStep,
} from "@/lib/policy/masks";
import { UNKNOWN } from "@/lib/policy/proofs/budget";
import { TOPIC_NAMES } from "@/lib/policy/proofs/name-spaces";
import { fingerprintOfRegion, inClusterOf, type SafeguardChange, type SafeguardComparison } from "./change";

type Steps = readonly PathStep[];

/** Something that an old mask hides, and how to tell whether a new mask's field still does. */
interface Secret {
  text: string;
  /** If set, the question arises only on the topics of this new mask. */
  keptBy?: Mask;
  isHiddenBy: (field: MaskedField) => boolean;
}

/**
 * Finds what the old masks hide and the new ones may not, with a topic on which that is so. It yields after every
 * question, if only undefined, so that the caller can pause.
 */
export function* weakenedMasks(comparison: SafeguardComparison): Generator<SafeguardChange | undefined> {
  const { before, after, prover } = comparison;
  const unchanged = new Set(after.masks.map(fingerprintOfMask));
  for (const mask of before.masks.filter((each) => !unchanged.has(fingerprintOfMask(each)))) {
    for (const field of mask.fields) {
      for (const { text, keptBy, isHiddenBy } of secretsOf(field, after.masks)) {
        const witness = prover.budget.ask(() => {
          const outside = after.masks.filter(({ fields }) => {
            prover.budget.spend(fields.reduce((sum, { except = [] }) => sum + 1 + except.length, 1));
            return fields.some((other) => other.part === field.part && isHiddenBy(other));
          });
          return prover.findOn(comparison, { space: TOPIC_NAMES, inside: keptBy ? [mask, keptBy] : [mask], outside });
        });
        if (witness === UNKNOWN) {
          yield { kind: "mask", effect: "unknown", text: `It is unknown whether ${text} stays masked.` };
          if (prover.budget.isSpent) return;
          continue;
        }
        const where = witness && `on topics such as ${witness.name}${inClusterOf(witness, comparison)}`;
        yield where
          ? { kind: "mask", effect: "loosens", text: `Mask weakened: ${text} can show ${where}.` }
          : undefined;
      }
    }
  }
}

function fingerprintOfMask(mask: Mask): string {
  return fingerprintOfRegion(mask) + JSON.stringify(mask.fields);
}

function* secretsOf({ text, part, steps, except }: MaskedField, newMasks: readonly Mask[]): Generator<Secret> {
  if (!except) {
    yield { text, isHiddenBy: (field) => hides(field, steps) };
    return;
  }
  // `keep` hides names without end. Only another `keep`, or a mask of the whole part, hides them all.
  yield { text, isHiddenBy: (field) => field.steps.length === 0 };
  for (const keptBy of newMasks) {
    for (const path of keptBy.keep ?? []) {
      if (path.part !== part || except.some((kept) => keeps(kept, path))) continue;
      if (path.steps.length > 0) yield { text: path.text, keptBy, isHiddenBy: (field) => hides(field, path.steps) };
    }
  }
}

function hides({ part, steps, except }: MaskedField, path: Steps): boolean {
  if (except) return !except.some((kept) => mayOverlap(kept, path));
  // Headers do not nest: `headers.app` does not hide the header `app.token`.
  if (part === "headers" && typeof steps.at(-1) === "string" && steps.length < path.length) return false;
  return contains(steps, path, looseName);
}

/** Whether the kept path `kept` shows all that keeping `path` would. A header is kept only by its whole name, or by `*`. */
function keeps(kept: Steps, { part, steps }: FieldPath): boolean {
  if (part !== "headers") return contains(kept, steps, (name) => name);
  return (kept.length === 1 && kept[0] === null) || JSON.stringify(kept) === JSON.stringify(steps);
}

/** Whether everything that the path `inner` leads to lies within something that `outer` leads to. */
function contains(outer: Steps, inner: Steps, normalize: (name: string) => string): boolean {
  const nameOf = (step: PathStep | undefined): PathStep | undefined => {
    const name = isAtAnyDepth(step) ? step.atAnyDepth : step;
    return typeof name === "string" ? normalize(name) : name;
  };
  // For each way of matching the steps of `outer` so far, how many steps of `inner` it has used.
  let used = [0];
  for (const step of outer) {
    const earliest = Math.min(...used);
    used = inner.flatMap((other, index) => {
      const isSame = nameOf(step) === nameOf(other);
      if (isAtAnyDepth(step)) return index >= earliest && isSame ? [index + 1] : [];
      return used.includes(index) && !isAtAnyDepth(other) && (step === null || isSame) ? [index + 1] : [];
    });
  }
  return used.length > 0;
}

/** Two paths are sure to be apart only if they differ in one of the plain names that both start with. */
function mayOverlap(a: Steps, b: Steps): boolean {
  const startOf = (steps: Steps): string => {
    let start = "";
    for (const step of steps) {
      if (typeof step !== "string") break;
      start += `${looseName(step)}.`;
    }
    return start;
  };
  return startOf(a).startsWith(startOf(b)) || startOf(b).startsWith(startOf(a));
}
