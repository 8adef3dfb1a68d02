import type { Decoded } from "@/lib/serde/decoded";
import { parseJsonValue } from "@/lib/serde/json-value";
import { noteOf, type Notes } from "@/lib/serde/notes";
import { keepOnly } from "./keep";
import { hidesEverything, type Masking } from "./masking";
import { onlySearch, type Paths } from "./paths";
import { quotesName } from "./quoted-names";
import { jsonOf, type RawJson, parseRawJson, textOf } from "./raw-json";
import { hidesKeys, intoItem, intoMembers, isUnionWrapper } from "./shapes";
import { HIDDEN, MASKED, rebuild, type Visible } from "./visible";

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

/**
 * Returns the payload with all that the masks hide replaced by "[masked]". The result copies only known-safe
 * properties from `decoded`, so a property that is added to `Decoded` later cannot leak by default.
 */
export function maskPayload(decoded: Decoded, masking: Masking): Decoded {
  if (decoded.format === "null" || decoded.format === "empty") return decoded;
  if (hidesEverything(masking)) return WHOLLY_MASKED;
  if (!hasFields(decoded)) return WITHHELD;
  const { json, notes } = maskJson(decoded.text() ?? "", masking, decoded.notes, false);
  const { format, schemaId } = decoded;
  return { format, schemaId, notes, isJson: true, text: () => json, value: () => parseJsonValue(json) };
}

/** Whether single fields of the payload can be masked. */
export function hasFields({ isJson, error }: Decoded): boolean {
  return isJson && !error;
}

/** Masks one value, given as valid JSON. `isItem` is true if the value is an item of a list. */
export function maskJson(json: string, { paths, keeps }: Masking, notes: Notes | undefined, isItem: boolean): Visible {
  // The paths that hide go first, because they need to read the keys of key-value pairs, which `keep` may hide.
  let visible: Visible =
    paths.size > 0 || keeps.length === 0
      ? mask(parseRawJson(json), paths, notes, isItem)
      : { json, notes, hidesSome: false };
  for (const kept of keeps) {
    const next = keepOnly(parseRawJson(visible.json), kept, visible.notes);
    visible = { json: next.json, notes: next.notes, hidesSome: visible.hidesSome || next.hidesSome };
  }
  return visible;
}

function mask(value: RawJson, paths: Paths, notes: Notes | undefined, isItem: boolean): Visible {
  if (paths.size === 0) return { json: jsonOf(value), notes, hidesSome: false };
  if (paths.has(null) || hidesKeys(paths, notes)) return HIDDEN;
  if (typeof value === "string") return maskScalar(value, paths, notes);
  if (Array.isArray(value))
    return rebuild(value, notes, (item) =>
      mask(item.value, intoItem(paths, value, item.place, isItem), item.notes, true),
    );
  const inner = intoMembers(paths, value.members, notes, isItem);
  const holdsItem = isItem && isUnionWrapper(value.members);
  return rebuild(value, notes, (field) => mask(field.value, inner[field.place] as Paths, field.notes, holdsItem));
}

function maskScalar(token: string, paths: Paths, notes: Notes | undefined): Visible {
  if (onlySearch(paths)) return mayHoldName(token, paths, notes) ? HIDDEN : { json: token, notes, hidesSome: false };
  // A mask's path continues below this value, but the value is a scalar. Hide it unless it is null: it may be the
  // secret itself in an older record layout, or a string with JSON inside.
  return token === "null" ? { json: token, hidesSome: false } : HIDDEN;
}

/** Whether a field that is looked for at any depth could be inside a string, or inside the bytes that it stands for. */
function mayHoldName(token: string, paths: Paths, notes: Notes | undefined): boolean {
  if (!token.startsWith('"')) return false;
  // This is a wrapper's content that was not decoded into fields, such as a Protobuf `Any` of an unknown type.
  if (noteOf(notes, "content")) return true;
  const bytes = noteOf(notes, "bytes")?.bytes;
  if (bytes) return quotesName(bytes.toString(), paths);
  // JSON can put a quote into a string only with an escape.
  return token.includes("\\") && quotesName(textOf(token), paths);
}
