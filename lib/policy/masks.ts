import type { Place } from "./diagnostic";
import type { SelectorList } from "./selector";

/** A member's name, a place in a list, or null for every member or item. */
type Step = string | number | null;

export interface MaskedField {
  /** As written. */
  readonly text: string;
  readonly part: "key" | "value" | "headers";
  /** None means the whole part. */
  readonly steps: readonly Step[];
}

export interface Mask {
  readonly includes: SelectorList;
  readonly excludes?: SelectorList;
  readonly clusters?: SelectorList;
  readonly fields: readonly MaskedField[];
  readonly place: Place;
}

/** The fields that are hidden on this topic from those without `viewUnmasked`. */
export function maskedFieldsOf(masks: readonly Mask[], cluster: string, topic: string): MaskedField[] {
  return masks
    .filter(({ clusters }) => !clusters || clusters.find(cluster))
    .filter(({ includes, excludes }) => includes.find(topic) && !excludes?.find(topic))
    .flatMap(({ fields }) => fields);
}

const STEP = /\.\*|\[\*?\]|\[(\d{1,9})\]|\["([^"]*)"\]|\['([^']*)'\]|\.([^\s.[\]*"']+)/y;

/** Undefined unless the text is a path such as `value.cards[*].number`. */
export function parseMaskedField(text: string): MaskedField | undefined {
  const part = /^(?:key|value|headers)/i.exec(text)?.[0].toLowerCase() as MaskedField["part"] | undefined;
  if (!part) return undefined;
  const steps: Step[] = [];
  for (STEP.lastIndex = part.length; STEP.lastIndex < text.length;) {
    const step = STEP.exec(text);
    if (!step) return undefined;
    const [, index, doubleQuoted, singleQuoted, name] = step;
    steps.push(index === undefined ? (doubleQuoted ?? singleQuoted ?? name ?? null) : Number(index));
  }
  return { text, part, steps };
}
