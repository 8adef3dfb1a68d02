import { type Notes, type Step, withInner, withNote } from "@/lib/serde/notes";
import type { RawJson, RawObject } from "./raw-json";

export const MASKED = "[masked]";

/** A value after masking. `hidesSome` is true if anything in it was replaced. */
export interface Visible {
  json: string;
  notes?: Notes;
  hidesSome: boolean;
}

export const HIDDEN: Visible = { json: `"${MASKED}"`, hidesSome: true };

/** An item of a list, or a field of an object. `place` is its position among its neighbours. */
interface Inner {
  value: RawJson;
  step: Step;
  place: number;
  notes: Notes | undefined;
}

/** Builds a list or an object anew, with its notes, from what is visible of each item or field. */
export function rebuild(
  value: RawJson[] | RawObject,
  notes: Notes | undefined,
  visibleOf: (inner: Inner) => Visible,
): Visible {
  let visibleNotes: Notes | undefined;
  let hidesSome = false;
  const jsonAt = (step: Step, place: number, inner: RawJson): string => {
    const visible = visibleOf({ value: inner, step, place, notes: notes?.inner?.get(step) });
    visibleNotes = withInner(visibleNotes, step, visible.notes);
    hidesSome ||= visible.hidesSome;
    return visible.json;
  };

  const json = Array.isArray(value)
    ? `[${value.map((item, place) => jsonAt(place, place, item)).join()}]`
    : `{${value.members.map((each, place) => `${each.token}:${jsonAt(each.name, place, each.value)}`).join()}}`;
  for (const note of notes?.own ?? []) {
    // If part of this value is hidden, keep only the notes that name its union branch or message type. Other notes,
    // such as the readable form of a decimal, would reveal the hidden content.
    if (!hidesSome || note.kind === "branch" || note.kind === "message") visibleNotes = withNote(visibleNotes, note);
  }
  return { json, notes: visibleNotes, hidesSome };
}
