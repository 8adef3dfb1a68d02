// A note is a fact about a decoded value that the schema knows and the JSON cannot show, such as the date that a number
// stands for. Notes are kept apart from the JSON text, so that they do not change what scripts and filters read.
import type { DecodedValue } from "./json-value";

/** One step of a path into a value: a field name or an array index. */
export type Step = string | number;

export const SHOWN_KINDS = ["branch", "message", "decimal", "date", "notUtf8"] as const;
export type ShownKind = (typeof SHOWN_KINDS)[number];

/** Returns a note's text, or undefined if the value is not valid for its type, such as a date that is out of range. */
export type Describe = (value: DecodedValue) => string | undefined;

export type Note =
  /**
   * A note that users see. `describe` builds its text, and runs only for records that a search returns, to save time.
   */
  | { kind: ShownKind; value: DecodedValue; describe: Describe }
  /** For record rules: the payload has this field twice. This is the earlier value, which is not shown, and its notes. */
  | { kind: "replaces"; value: DecodedValue; notes: Notes | undefined }
  /** For text search: the raw bytes of a field that is shown in Base64. */
  | { kind: "bytes"; bytes: Buffer }
  /** For masks: the other names that the schema has for this object's fields, such as Avro aliases. */
  | { kind: "aliases"; byShownName: ReadonlyMap<string, readonly string[]> }
  /**
   * For masks: the parent object is only a wrapper, and this field holds its real content. So a mask path that applies
   * to the parent also applies inside this field.
   */
  | { kind: "content" }
  /** For masks: a Protobuf map that the schema declares as a repeated message of `key` and `value`. */
  | { kind: "pairs" }
  /**
   * For masks: a Protobuf `Any` that is shown with its message's fields directly in it, and not under `value`. A mask
   * path may still name those fields with a `value` step in front.
   */
  | { kind: "unpacked" };

/** A tree that mirrors a value: `own` has the notes on the value itself, `inner` those on its fields or items. */
export interface Notes {
  own?: Note[];
  inner?: Map<Step, Notes>;
}

export interface ShownNote {
  path: Step[];
  kind: ShownKind;
  text: string;
}

/** The limit on the total size of the notes in a payload's preview. It equals the limit on the preview's text. */
export const PREVIEW_NOTE_CHARACTERS = 16_384;
const CHARACTERS_AROUND_A_NOTE = 40;

export function withNote(notes: Notes | undefined, note: Note): Notes {
  if (!notes) return { own: [note], inner: undefined };
  notes.own ??= [];
  notes.own.push(note);
  return notes;
}

/** Sets the notes on one field or item. If a field occurs twice, its last value wins, so earlier notes are removed. */
export function withInner(notes: Notes | undefined, step: Step, inner: Notes | undefined): Notes | undefined {
  if (!inner) {
    notes?.inner?.delete(step);
    return notes;
  }
  const outer = notes ?? { own: undefined, inner: undefined };
  outer.inner ??= new Map();
  outer.inner.set(step, inner);
  return outer;
}

/**
 * Builds the notes for a wrapper object whose real content is in the field `name`. They make masks that apply to the
 * wrapper also apply inside that field.
 */
export function contentIn(name: string, inner: Notes | undefined): Notes {
  return { own: undefined, inner: new Map([[name, withNote(inner, { kind: "content" })]]) };
}

export function noteOf<Kind extends Note["kind"]>(
  notes: Notes | undefined,
  kind: Kind,
): Extract<Note, { kind: Kind }> | undefined {
  return notes?.own?.find((note): note is Extract<Note, { kind: Kind }> => note.kind === kind);
}

export function textNote(kind: ShownKind, text: string): Note {
  return { kind, value: null, describe: () => text };
}

export function* shownNotes(notes: Notes | undefined, path: Step[] = []): Generator<ShownNote> {
  for (const note of notes?.own ?? []) {
    if (!("describe" in note)) continue;
    const text = note.describe(note.value);
    if (text !== undefined) yield { path, kind: note.kind, text };
  }
  for (const [step, inner] of notes?.inner ?? []) yield* shownNotes(inner, [...path, step]);
}

export function someBytes(notes: Notes, test: (bytes: Buffer) => boolean): boolean {
  if (notes.own?.some((note) => note.kind === "bytes" && test(note.bytes))) return true;
  for (const inner of notes.inner?.values() ?? []) if (someBytes(inner, test)) return true;
  return false;
}

export function charactersInNote({ path, text }: { path: readonly Step[]; text: string }): number {
  return path.reduce<number>((sum, step) => sum + String(step).length + 3, CHARACTERS_AROUND_A_NOTE + text.length);
}

/**
 * Returns the first notes, up to a total size of `maxCharacters`. The limit is needed because each note repeats the
 * whole path to its field, so even a small record can have huge notes.
 */
export function firstNotes<Each extends { path: readonly Step[]; text: string }>(
  all: Iterable<Each>,
  maxCharacters: number,
): { notes: Each[]; omitsNotes: boolean } {
  const notes: Each[] = [];
  let characters = 0;
  for (const note of all) {
    characters += charactersInNote(note);
    if (characters > maxCharacters) return { notes, omitsNotes: true };
    notes.push(note);
  }
  return { notes, omitsNotes: false };
}
