import type { Decoded } from "@/lib/serde/decoded";
import { parseJsonValue } from "@/lib/serde/json-value";
import { type Notes, type Step, withInner, withNote } from "@/lib/serde/notes";
import type { Paths } from "./paths";
import { jsonOf, type RawJson, parseRawJson } from "./raw-json";
import { hidesKeys, intoItem, intoMembers, isUnionWrapper } from "./shapes";

export const MASKED = "[masked]";

export const WHOLLY_MASKED: Decoded = { format: "text", isJson: false, text: () => MASKED, value: () => MASKED };

/**
 * Shown in place of a payload that has masks but is not JSON-like or failed to decode. The whole payload is withheld,
 * because a masked field could be anywhere in it.
 */
const WITHHELD: Decoded = {
  format: "withheld",
  isJson: false,
  text: () => "",
  value: () => null,
  error: "Withheld: this topic has masked fields, and this payload has no fields that could be told apart.",
};

/** A value after masking. `hidesSome` is true if anything in it was replaced. */
export interface Visible {
  json: string;
  notes?: Notes;
  hidesSome: boolean;
}

const HIDDEN: Visible = { json: `"${MASKED}"`, hidesSome: true };

/**
 * Returns the payload with the values at the given paths replaced by "[masked]". The result copies only known-safe
 * properties from `decoded`, so a property that is added to `Decoded` later cannot leak by default.
 */
export function maskPayload(decoded: Decoded, paths: Paths): Decoded {
  if (decoded.format === "null" || decoded.format === "empty") return decoded;
  if (paths.has(null)) return WHOLLY_MASKED;
  if (!decoded.isJson || decoded.error) return WITHHELD;
  const { json, notes } = maskJson(decoded.text() ?? "", paths, decoded.notes, false);
  const { format, schemaId } = decoded;
  return { format, schemaId, notes, isJson: true, text: () => json, value: () => parseJsonValue(json) };
}

/** Masks one value, given as valid JSON. `isItem` is true if the value is an item of a list. */
export function maskJson(json: string, paths: Paths, notes: Notes | undefined, isItem: boolean): Visible {
  return mask(parseRawJson(json), paths, notes, isItem);
}

function mask(value: RawJson, paths: Paths, notes: Notes | undefined, isItem: boolean): Visible {
  if (paths.size === 0) return { json: jsonOf(value), notes, hidesSome: false };
  if (paths.has(null) || hidesKeys(paths, notes)) return HIDDEN;
  // A mask's path continues below this value, but the value is a scalar. Hide it unless it is null: it may be the
  // secret itself in an older record layout, or a string with JSON inside.
  if (typeof value === "string") return value === "null" ? { json: value, hidesSome: false } : HIDDEN;

  const holdsItems = Array.isArray(value) || (isItem && isUnionWrapper(value.members));
  let visibleNotes: Notes | undefined;
  let hidesSome = false;
  const maskInner = (step: Step, inner: RawJson, innerPaths: Paths): string => {
    const visible = mask(inner, innerPaths, notes?.inner?.get(step), holdsItems);
    visibleNotes = withInner(visibleNotes, step, visible.notes);
    hidesSome ||= visible.hidesSome;
    return visible.json;
  };

  let json: string;
  if (Array.isArray(value)) {
    json = `[${value.map((item, index) => maskInner(index, item, intoItem(paths, value, index))).join()}]`;
  } else {
    const inner = intoMembers(paths, value.members, notes, isItem);
    const members = value.members.map(
      (each, index) => `${each.token}:${maskInner(each.name, each.value, inner[index] as Paths)}`,
    );
    json = `{${members.join()}}`;
  }
  for (const note of notes?.own ?? []) {
    // If part of this value is hidden, keep only the notes that name its union branch or message type. Other notes,
    // such as the readable form of a decimal, would reveal the hidden content.
    if (!hidesSome || note.kind === "branch" || note.kind === "message") visibleNotes = withNote(visibleNotes, note);
  }
  return { json, notes: visibleNotes, hidesSome };
}
