import { ByteReader, type ReadOptions } from "./byte-reader";
import { type Decoded, DecodeError } from "./decoded";
import { type DecodedObject, type JsonObject, type JsonValue, setMember, type DecodedValue } from "./json-value";
import { noteOf, type Notes, withInner, withNote } from "./notes";

export type ValueReader = (reader: ByteReader) => DecodedValue;

export const setField = setMember as (branch: DecodedObject, name: string, value: DecodedValue) => void;

/** Decodes a binary payload with `read`. Throws a `DecodeError` if bytes are left over, as the format is then wrong. */
export function decodeBinary(
  format: Decoded["format"],
  bytes: Buffer,
  read: ValueReader,
  options?: ReadOptions,
): Decoded {
  const reader = new ByteReader(bytes, options);
  const value = read(reader);
  const left = bytes.length - reader.at;
  if (left > 0) throw new DecodeError(`${left === 1 ? "1 byte is" : `${left} bytes are`} left over`);
  const { notes, sawBigInt } = reader;
  return {
    format,
    isJson: true,
    notes,
    text: () => jsonTextOf(value, sawBigInt),
    value: () => jsonValueOf(value, sawBigInt),
  };
}

export function jsonTextOf(value: DecodedValue, mayHaveBigInt: boolean): string {
  return mayHaveBigInt ? exactText(value) : JSON.stringify(value);
}

export function jsonValueOf(value: DecodedValue, mayHaveBigInt: boolean): JsonValue {
  return mayHaveBigInt ? withDigits(value) : (value as JsonValue);
}

/**
 * The number of items or, if the format does not give it up front, a function that says whether another item follows.
 */
type Count = number | (() => boolean);

export function readItems(reader: ByteReader, count: Count, readItem: ValueReader): DecodedValue {
  const items: DecodedValue[] = [];
  let notes: Notes | undefined;
  reader.enter();
  while (typeof count === "number" ? items.length < count : count()) {
    items.push(readItem(reader));
    notes = withInner(notes, items.length - 1, reader.takeNotes());
  }
  reader.leave(notes);
  return items;
}

/** Reads a map into an object. Keys of any primitive type become strings. */
export function readMembers(
  reader: ByteReader,
  count: Count,
  readValue: ValueReader,
  readKey = readValue,
): DecodedValue {
  const map: DecodedObject = {};
  let byShownName: Map<string, string[]> | undefined;
  let notes: Notes | undefined;
  reader.enter();
  for (let done = 0; typeof count === "number" ? done < count : count(); done++) {
    const key = readKey(reader);
    if (key !== null && typeof key === "object") throw new DecodeError("a map has a key that is a map or an array");
    // A binary map key is shown in Base64. Also record the key's bytes as text, so that a mask can name the key that
    // way.
    const keyBytes = noteOf(reader.takeNotes(), "bytes")?.bytes;
    if (keyBytes) {
      byShownName ??= new Map();
      byShownName.set(String(key), [keyBytes.toString()]);
    }
    const name = String(key);
    const value = readValue(reader);
    if (Object.hasOwn(map, name)) reader.noteReplaced(map[name] ?? null, notes?.inner?.get(name));
    setField(map, name, value);
    notes = withInner(notes, name, reader.takeNotes());
  }
  reader.leave(byShownName ? withNote(notes, { kind: "aliases", byShownName }) : notes);
  return map;
}

function exactText(value: DecodedValue): string {
  if (typeof value === "bigint") return String(value);
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(exactText).join()}]`;
  const members = Object.entries(value).map(([name, member]) => `${JSON.stringify(name)}:${exactText(member)}`);
  return `{${members.join()}}`;
}

function withDigits(value: DecodedValue): JsonValue {
  if (typeof value === "bigint") return String(value);
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map(withDigits);
  const object: JsonObject = {};
  for (const [name, member] of Object.entries(value)) setMember(object, name, withDigits(member));
  return object;
}

/** Returns NaN and the infinities as strings, because JSON has no such numbers. */
export function double(value: number): number | string {
  return Number.isFinite(value) ? value : String(value);
}

/** Rounds to the fewest digits that still identify the same 32-bit float: 0.1, not 0.10000000149. */
export function float(value: number): number | string {
  if (!Number.isFinite(value)) return double(value);
  // Fast path for the common case of at most two decimals. Arithmetic is many times faster than `toPrecision`.
  const rounded = Math.round(value * 100) / 100;
  if (Math.abs(rounded) < 10_000 && Math.fround(rounded) === value) return rounded;
  for (let digits = 6; ; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
}
