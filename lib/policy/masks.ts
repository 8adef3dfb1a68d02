import type { Place } from "./diagnostic";
import type { SelectorList } from "./selector";

/**
 * One step of a path into JSON: a property's name, an array index, null for a wildcard (`.*` or `[*]`), or a name that
 * may lie at any depth (`..email`). Steps are plain data, because they are sent to worker threads.
 */
export type PathStep = string | number | null | { readonly atAnyDepth: string };

export const RECORD_PARTS = ["key", "value", "headers"] as const;

export interface FieldPath {
  /** The path as it is written in the roles file, such as `value.cards[*].number`. */
  readonly text: string;
  readonly part: (typeof RECORD_PARTS)[number];
  /** The way to the field within that part. No steps mean the whole key, the whole value or all headers. */
  readonly steps: readonly PathStep[];
}

/** Something that a mask hides. */
export interface MaskedField extends FieldPath {
  /**
   * Set by a mask with `keep`: the paths within this part that stay visible. `steps` is then empty, so code that
   * overlooks this property hides the whole part. `text` is then a description, and not a path.
   */
  readonly except?: readonly FieldPath["steps"][];
}

export interface Mask {
  readonly includes: SelectorList;
  readonly excludes?: SelectorList;
  readonly clusters?: SelectorList;
  /** What the mask hides, whether it is written with `fields` or with `keep`. */
  readonly fields: readonly MaskedField[];
  /** The paths under `keep`, if the mask is written that way. */
  readonly keep?: readonly FieldPath[];
  readonly place: Place;
}

export function masksOnCluster(masks: readonly Mask[], cluster: string): Mask[] {
  return masks.filter(({ clusters }) => !clusters || clusters.find(cluster));
}

export function coversTopic({ includes, excludes }: Mask, topic: string): boolean {
  return includes.find(topic) !== undefined && !excludes?.find(topic);
}

/** The fields that are masked on this topic for callers who lack the `viewUnmasked` action. */
export function maskedFieldsOf(masks: readonly Mask[], cluster: string, topic: string): MaskedField[] {
  return masksOnCluster(masks, cluster)
    .filter((mask) => coversTopic(mask, topic))
    .flatMap(({ fields }) => fields);
}

/** What a mask with `keep` hides: every part of the record, including the parts that it does not name. */
export function allBut(keep: readonly FieldPath[]): MaskedField[] {
  return RECORD_PARTS.flatMap((part): MaskedField[] => {
    const kept = keep.filter((path) => path.part === part);
    if (kept.length === 0) return [{ text: part, part, steps: [] }];
    if (kept.some(({ steps }) => steps.length === 0)) return [];
    const text = `${part} (except ${kept.map((path) => path.text).join(", ")})`;
    return [{ text, part, steps: [], except: kept.map(({ steps }) => steps) }];
  });
}

/** Drops case, "_" and "-" from a name. Protobuf shows `card_number` as `cardNumber`, and a mask must match both. */
export function looseName(name: string): string {
  return name.normalize().toLowerCase().replaceAll(/[_-]/g, "");
}

export function isAtAnyDepth(step: PathStep | undefined): step is { readonly atAnyDepth: string } {
  return typeof step === "object" && step !== null;
}

/**
 * Matches one step of a path: `.*`, `[*]`, `[]`, `[0]`, `["name"]`, `['name']` or `.name`. A name at any depth is
 * `..name`, `..["name"]` or `..['name']`.
 */
const STEP = /\.\*|\[\*?\]|\[(\d{1,9})\]|(?:\.\.)?\[(?:"([^"]*)"|'([^']*)')\]|\.\.?([^\s.[\]*"']+)/y;

/** Parses a path such as `value.cards[*].number`. Returns undefined if the text is not such a path. */
export function parseMaskedField(text: string): FieldPath | undefined {
  const part = /^(?:key|value|headers)/i.exec(text)?.[0].toLowerCase() as FieldPath["part"] | undefined;
  if (!part) return undefined;
  const steps: PathStep[] = [];
  STEP.lastIndex = part.length;
  while (STEP.lastIndex < text.length) {
    const step = STEP.exec(text);
    if (!step) return undefined;
    const [written, index, doubleQuoted, singleQuoted, bare] = step;
    const name = doubleQuoted ?? singleQuoted ?? bare;
    if (name === undefined) steps.push(index === undefined ? null : Number(index));
    else steps.push(written.startsWith("..") ? { atAnyDepth: name } : name);
  }
  return { text, part, steps };
}
