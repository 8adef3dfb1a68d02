// Reads Protobuf messages. We use protobufjs only to parse the schema, because its decoders are generated code and do
// not reject a field with the wrong wire type.
import type { Enum, Field, Type } from "protobufjs";
import { aliasesOf, shownNames } from "@/lib/protobuf/names";
import { double, type ValueReader, setField } from "@/lib/serde/binary";
import { type ByteReader, costOfName } from "@/lib/serde/byte-reader";
import { DecodeError, parseUntrusted } from "@/lib/serde/decoded";
import type { DecodedObject, DecodedValue } from "@/lib/serde/json-value";
import { type LogicalType, SCALED_DECIMAL } from "@/lib/serde/logical-types";
import { contentIn, type Note, type Notes, withInner, withNote } from "@/lib/serde/notes";
import { RENDERINGS } from "@/lib/serde/rendering";
import { mapTypeOf } from "./maps";
import { type Codec, readInt32, SCALARS, size, skipField, WIRE, within } from "./scalars";
import { findMessage, isMessage } from "./schema";
import { NULL_VALUE, WELL_KNOWN } from "./well-known";

export const ANY_TYPE = ".google.protobuf.Any";

export interface FieldLayout extends Codec {
  name: string;
  kind: "single" | "list" | "map";
  /** The names of all fields in this field's oneof. Reading one of them clears the others. */
  oneofFields?: string[];
  /** True for a map that the schema declares as a repeated entry message. */
  isSpeltOut?: boolean;
}

export interface Layout {
  fields: Map<number, FieldLayout>;
  /** The values of `fields`. Walking through an array is quicker. */
  list: FieldLayout[];
  cost: number;
  convert?: (message: DecodedObject) => DecodedValue;
  aliases?: Note & { kind: "aliases" };
  logicalType?: LogicalType;
}

const layouts = new WeakMap<Type, Layout>();

/** Unknown fields are skipped, since the producer may have a newer schema. With `strict`, they are an error. */
export function messageReader(type: Type, strict = false, endTag?: number): ValueReader {
  let layout: Layout | undefined;
  if (type.fullName === ANY_TYPE) return (reader) => readAny(reader, type, endTag);
  return (reader) => {
    layout ??= parseUntrusted(() => layoutOf(type));
    const message = readFields(reader, layout, strict, endTag);
    if (layout.aliases) reader.note(layout.aliases);
    if (layout.logicalType) reader.noteAs(layout.logicalType, message);
    if (!layout.convert) return message;
    // A well-known type such as BytesValue is shown as its only field, so that field's notes become the value's notes.
    reader.notes = reader.notes?.inner?.values().next().value;
    return layout.convert(message);
  };
}

function readFields(
  reader: ByteReader,
  { fields, list, cost }: Layout,
  strict = false,
  endTag?: number,
): DecodedObject {
  const message: DecodedObject = {};
  reader.countValues(cost);
  reader.enter();
  let notes = setDefaults(message, list);
  const seen: FieldLayout[] = [];
  let highest = 0;
  while (endTag !== undefined || reader.at < reader.end) {
    const tag = size(reader);
    if (tag === endTag) break;
    const number = Math.floor(tag / 8);
    const field = fields.get(number);
    if (field?.kind === "single") {
      // Serializers write fields in ascending order, so `seen` is hardly ever searched.
      const isRepeat = number <= highest && seen.includes(field);
      if (!isRepeat) seen.push(field);
      highest = Math.max(highest, number);
      notes = readField(reader, message, field, tag % 8, notes, isRepeat);
    } else if (field) notes = readField(reader, message, field, tag % 8, notes);
    else if (strict || number === 0) throw new DecodeError(`the schema has no field number ${number}`);
    else skipField(reader, tag);
  }
  reader.leave(notes);
  return message;
}

/** Gives each field the value that it shows if the payload lacks it. Returns the message's first notes. */
export function setDefaults(message: DecodedObject, fields: readonly FieldLayout[]): Notes | undefined {
  let notes: Notes | undefined;
  for (const { name, kind, zero, oneofFields, isSpeltOut } of fields) {
    if (!oneofFields) setField(message, name, kind === "single" ? zero : emptyCollection(kind));
    if (isSpeltOut) notes = withInner(notes, name, withNote(undefined, { kind: "pairs" }));
  }
  return notes;
}

/** For a field that arrives with another wire type than its own: whether that is because its items are packed. */
export function isPacked(field: FieldLayout, wire: number): boolean {
  return field.kind === "list" && wire === WIRE.sized && field.wire !== WIRE.startGroup;
}

function emptyCollection(kind: "list" | "map"): DecodedValue {
  return kind === "list" ? [] : {};
}

/** Reads one occurrence of a field into `message`. Returns the message's notes, with this field's notes added. */
export function readField(
  reader: ByteReader,
  message: DecodedObject,
  field: FieldLayout,
  wire: number,
  notes?: Notes,
  isRepeat = false,
): Notes | undefined {
  const { name, kind, read, oneofFields } = field;
  reader.countValues(1);
  if (wire !== field.wire) {
    if (!isPacked(field, wire)) throw new DecodeError(`the field ${name} has the wrong wire type`);
    // Only numeric types can be packed, and those have no notes to collect.
    readPacked(reader, message, field);
    return notes;
  }
  if (kind === "list") {
    const items = message[name] as DecodedValue[];
    const place = items.length;
    items.push(read(reader));
    return withInner(notes, name, withInner(notes?.inner?.get(name), place, reader.takeNotes()));
  }
  if (kind === "map") {
    const { key, value = null } = read(reader) as { key: string | number | bigint | boolean; value?: DecodedValue };
    const [map, onMap, shownKey] = [message[name] as DecodedObject, notes?.inner?.get(name), String(key)];
    reader.notes = reader.notes?.inner?.get("value");
    if (Object.hasOwn(map, shownKey)) reader.noteReplaced(map[shownKey] ?? null, onMap?.inner?.get(shownKey));
    setField(map, shownKey, value);
    return withInner(notes, name, withInner(onMap, shownKey, reader.takeNotes()));
  }
  const value = read(reader);
  // The earlier value is gone if another field of the same oneof has cleared it.
  if (isRepeat)
    reader.noteReplaced(Object.hasOwn(message, name) ? (message[name] ?? null) : null, notes?.inner?.get(name));
  if (oneofFields) {
    reader.countValues(oneofFields.length);
    for (const other of oneofFields) {
      Reflect.deleteProperty(message, other);
      notes?.inner?.delete(other);
    }
  }
  setField(message, name, value);
  return withInner(notes, name, reader.takeNotes());
}

/** This is a separate function for speed: a closure inside `readField` would allocate memory on each of its calls. */
function readPacked(reader: ByteReader, message: DecodedObject, field: FieldLayout): void {
  within(reader, size(reader), () => {
    while (reader.at < reader.end) readField(reader, message, field, field.wire);
  });
}

export function layoutOf(type: Type): Layout {
  const known = layouts.get(type);
  if (known) return known;
  const names = shownNames(type);
  const byShownName = aliasesOf(type);
  const isDecimal = type.fullName === ".confluent.type.Decimal" || type.name === "VariableScaleDecimal";
  const fields = new Map(type.fieldsArray.map((field) => [field.id, fieldLayoutOf(field, names)]));
  const layout: Layout = {
    fields,
    list: [...fields.values()],
    cost: [...names.values()].reduce((sum, name) => sum + costOfName(name), 0),
    convert: WELL_KNOWN.get(type.fullName),
    aliases: byShownName.size > 0 ? { kind: "aliases", byShownName } : undefined,
    logicalType: isDecimal ? SCALED_DECIMAL : undefined,
  };
  layouts.set(type, layout);
  return layout;
}

function fieldLayoutOf(field: Field, names: Map<Field, string>): FieldLayout {
  const nameOf = (each: Field): string => names.get(each) as string;
  const name = nameOf(field);
  const map = mapTypeOf(field);
  if (map) {
    const key = SCALARS.get(map.keyType) as Codec;
    // Map entries and their values are always length-prefixed, even in a file that uses delimited (group) encoding.
    const value = codecOf(map.value, false);
    const pair = pairLayout({ ...key, name: "key" }, { ...value, name: "value" });
    const read: ValueReader = (reader) => within(reader, size(reader), () => readFields(reader, pair));
    const codec = { wire: WIRE.sized, zero: null, read, entry: [key, value] };
    return fieldLayout(codec, { name, kind: "map", isSpeltOut: map.isSpeltOut });
  }
  const codec = codecOf(field, field.delimited);
  // If a field tracks presence, as in proto2, and is missing from the payload, show its declared default or null. Other
  // missing fields show their type's zero value.
  const zero = field.hasPresence ? declaredDefault(field) : codec.zero;
  const oneofFields = field.partOf?.fieldsArray.map(nameOf);
  return fieldLayout({ ...codec, zero }, { name, kind: field.repeated ? "list" : "single", oneofFields });
}

/** Gives every field the same properties in the same order. V8 reads such objects much faster than mixed ones. */
export function fieldLayout(
  { wire, read, zero, skip, rendering, message, entry }: Codec,
  { name, kind, oneofFields, isSpeltOut }: Omit<FieldLayout, keyof Codec>,
): FieldLayout {
  return { name, kind, wire, read, zero, skip, rendering, message, entry, oneofFields, isSpeltOut };
}

function declaredDefault({ options, type }: Field): DecodedValue {
  const value: unknown = options?.default;
  if (typeof value === "number") return double(value);
  if (typeof value !== "string") return typeof value === "boolean" ? value : null;
  return type === "bytes" ? Buffer.from(value).toString("base64") : value.slice(0, 256);
}

function pairLayout(...pair: (Codec & { name: string })[]): Layout {
  const list = pair.map((field) => fieldLayout(field, { name: field.name, kind: "single" }));
  return { fields: new Map(list.map((field, index) => [index + 1, field])), list, cost: 0 };
}

function codecOf({ type, resolvedType, id }: Field, delimited: boolean): Codec {
  if (!resolvedType) return SCALARS.get(type) as Codec;
  if (!isMessage(resolvedType)) return enumCodec(resolvedType);
  const message = resolvedType;
  if (delimited)
    return { wire: WIRE.startGroup, zero: null, read: messageReader(message, false, id * 8 + WIRE.endGroup), message };
  const read = messageReader(message);
  return { wire: WIRE.sized, zero: null, read: (reader) => within(reader, size(reader), read), message };
}

function enumCodec({ valuesById, fullName }: Enum): Codec {
  const rendering = { ...RENDERINGS.number, words: Object.values(valuesById) };
  if (fullName === NULL_VALUE)
    return { wire: WIRE.varint, zero: null, read: (reader) => readInt32(reader) || null, rendering };
  const read: ValueReader = (reader) => {
    const number = readInt32(reader);
    const name = valuesById[number];
    if (name) reader.countValues(costOfName(name) - 1);
    return name ?? number;
  };
  return { wire: WIRE.varint, zero: valuesById[0]?.slice(0, 256) ?? 0, read, rendering };
}

const ANY = pairLayout(
  { ...(SCALARS.get("string") as Codec), name: "url" },
  { name: "span", wire: WIRE.sized, zero: null, read: (reader) => [reader.take(size(reader)), reader.at] },
);

/** Reads a `google.protobuf.Any`. Its content is decoded if the type is known, and is otherwise shown in Base64. */
function readAny(reader: ByteReader, any: Type, endTag?: number): DecodedValue {
  const { url, span } = readFields(reader, ANY, false, endTag) as { url: string; span: [number, number] | null };
  // Only the last content is decoded, so an earlier one is noted as null.
  const repeatsContent = reader.takeNotes()?.inner?.has("span");
  const after = reader.at;
  const [start, end] = span ?? [after, after];
  const name = url.slice(url.lastIndexOf("/") + 1);
  const imported = findMessage(any.root, name);
  const type = imported ?? reader.options.findType?.(name);
  const unpack = (packed: Type): DecodedValue => {
    reader.at = start;
    reader.enter();
    const content = within(reader, end - start, messageReader(packed));
    reader.leave(reader.notes);
    reader.at = after;
    return content;
  };
  // If the schema does not import the type, it was found by its name alone and may be the wrong one. So if the bytes do
  // not fit that type, show them in Base64 and do not fail.
  const value = imported ? unpack(imported) : type && reader.attempt(() => unpack(type));
  if (!type || value === undefined || WELL_KNOWN.has(type.fullName) || type.fullName === any.fullName) {
    const content = value === undefined ? reader.asBase64(reader.bytes.subarray(start, end)) : value;
    reader.notes = contentIn("value", reader.takeNotes());
    if (repeatsContent) reader.noteReplaced(null, undefined);
    return { "@type": url, value: content };
  }
  reader.note({ kind: "unpacked" });
  if (repeatsContent) reader.noteReplaced(null, undefined);
  return { "@type": url, ...(value as DecodedObject) };
}
