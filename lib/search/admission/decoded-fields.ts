// Turns a decoded payload into the form that rules judge, in which a field that the payload repeats is there each time.
import type { FieldValue } from "@/lib/policy/record-rules";
import { jsonTextOf } from "@/lib/serde/binary";
import type { Decoded } from "@/lib/serde/decoded";
import type { JsonValue } from "@/lib/serde/json-value";
import { parseRawJson, type RawJson, textOf } from "@/lib/serde/mask/raw-json";
import { noteOf, type Notes } from "@/lib/serde/notes";
import type { PartPlan } from "@/lib/serde/plan";

/** Has no text and no fields, so it meets no condition. */
const UNREADABLE: FieldValue = { members: [] };

/** In these formats only `text()` has the repeated fields, and the numbers as they were written. */
const WRITTEN_AS_JSON = new Set<Decoded["format"]>(["json", "jsonSchema", "windowed"]);

export function fieldsOfPayload(decoded: Decoded, { expected }: PartPlan): FieldValue {
  const { format, error, isJson, notes } = decoded;
  // Bytes that fit no format are shown in hex, without an error.
  if (error || (format === "hex" && expected !== "hex")) return UNREADABLE;
  if (!isJson && format !== "xml") return decoded.text();
  if (!WRITTEN_AS_JSON.has(format) && !hasRepeats(notes)) return fieldsOfValue(decoded.value());
  return fieldsOfOnly(parseRawJson(decoded.text() ?? ""), notes);
}

/** For a value that is known to have had no repeated field. */
export function fieldsOfValue(value: JsonValue): FieldValue {
  if (value === null || typeof value === "string") return value;
  if (typeof value !== "object") return String(value);
  if (Array.isArray(value)) return value.map(fieldsOfValue);
  return { members: Object.keys(value).map((name) => ({ name, value: fieldsOfValue(value[name] ?? null) })) };
}

function hasRepeats(notes: Notes | undefined): boolean {
  if (noteOf(notes, "replaces")) return true;
  for (const inner of notes?.inner?.values() ?? []) if (hasRepeats(inner)) return true;
  return false;
}

/**
 * For the whole payload or an item of a list, where there is room for one value. Such a value replaces another only if
 * it is a Protobuf wrapper, such as StringValue, that repeats its own field. It becomes a list, which matches no text.
 */
function fieldsOfOnly(raw: RawJson, notes: Notes | undefined): FieldValue {
  return noteOf(notes, "replaces") ? occurrencesOf(raw, notes) : fieldsOfRaw(raw, notes);
}

function fieldsOfRaw(raw: RawJson, notes: Notes | undefined): FieldValue {
  if (typeof raw === "string") return raw === "null" ? null : textOf(raw);
  if (Array.isArray(raw)) return raw.map((item, index) => fieldsOfOnly(item, notes?.inner?.get(index)));
  const members = raw.members.flatMap(({ name, value }) =>
    occurrencesOf(value, notes?.inner?.get(name)).map((each) => ({ name, value: each })),
  );
  return { members };
}

/** A field's value, and each earlier value that a binary format's decoder has replaced. */
function occurrencesOf(raw: RawJson, notes: Notes | undefined): FieldValue[] {
  const found = [{ raw, notes }];
  // An array's iterator also visits the items that are added during the loop.
  for (const later of found) {
    for (const note of later.notes?.own ?? []) {
      if (note.kind === "replaces") found.push({ raw: parseRawJson(jsonTextOf(note.value, true)), notes: note.notes });
    }
  }
  return found.map((each) => fieldsOfRaw(each.raw, each.notes));
}
