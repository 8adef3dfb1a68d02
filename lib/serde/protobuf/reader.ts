// protobufjs parses schemas. Its decoders are generated code that ignores a wrong wire type, so these closures read.
import type { Enum, Field, MapField, Type } from "protobufjs";
import { type ByteReader, costOfName } from "@/lib/serde/byte-reader";
import { type Branch, double, type Read, setBranch, type Tree } from "@/lib/serde/tree";
import { type Codec, int32, SCALARS, size, skipField, WIRE, within } from "./scalars";
import { findMessage, isMessage } from "./schema";
import { WELL_KNOWN } from "./well-known";

interface Slot extends Codec {
  name: string;
  kind: "single" | "list" | "map";
  /** The members of its oneof, of which the last one read stands. */
  rivals?: string[];
}

interface Layout {
  slots: Map<number, Slot>;
  cost: number;
  convert?: (message: Branch) => Tree;
}

const layouts = new WeakMap<Type, Layout>();

/** Fields that the schema lacks are skipped, as a newer producer's must be, unless `strict`. */
export function messageReader(type: Type, strict = false, endTag?: number): Read {
  let layout: Layout | undefined;
  if (type.fullName === ".google.protobuf.Any") return (reader) => readAny(reader, type);
  return (reader) => {
    layout ??= layoutOf(type);
    const message = readFields(reader, layout, strict, endTag);
    return layout.convert ? layout.convert(message) : message;
  };
}

function readFields(reader: ByteReader, { slots, cost }: Layout, strict = false, endTag?: number): Branch {
  const message: Branch = {};
  reader.spend(cost);
  reader.enter();
  for (const { name, kind, zero, rivals } of slots.values()) {
    if (!rivals) setBranch(message, name, kind === "list" ? [] : kind === "map" ? {} : zero);
  }
  while (endTag !== undefined || reader.at < reader.end) {
    const tag = size(reader);
    if (tag === endTag) break;
    const number = Math.floor(tag / 8);
    const slot = slots.get(number);
    if (slot) readField(reader, message, slot, tag % 8);
    else if (strict || number === 0) throw new Error(`the schema has no field number ${number}`);
    else skipField(reader, tag);
  }
  reader.leave();
  return message;
}

function readField(reader: ByteReader, message: Branch, slot: Slot, wire: number): void {
  const { name, kind, read } = slot;
  reader.spend(1);
  if (wire !== slot.wire) {
    const packed = kind === "list" && wire === WIRE.sized && slot.wire !== WIRE.startGroup;
    if (!packed) throw new Error(`the field ${name} has the wrong wire type`);
    within(reader, size(reader), () => {
      while (reader.at < reader.end) readField(reader, message, slot, slot.wire);
    });
  } else if (kind === "list") (message[name] as Tree[]).push(read(reader));
  else if (kind === "map") {
    const { key, value = null } = read(reader) as { key: string | number | bigint | boolean; value?: Tree };
    setBranch(message[name] as Branch, String(key), value);
  } else {
    reader.spend(slot.rivals?.length ?? 0);
    for (const rival of slot.rivals ?? []) Reflect.deleteProperty(message, rival);
    setBranch(message, name, read(reader));
  }
}

function layoutOf(type: Type): Layout {
  let layout = layouts.get(type);
  if (layout) return layout;
  const slots = new Map(type.fieldsArray.map((field) => [field.id, slotOf(field)]));
  const names = new Set([...slots.values()].map(({ name }) => name));
  if (names.size < slots.size) throw new Error(`two fields of ${type.name} have the same JSON name`);
  const cost = [...names].reduce((sum, name) => sum + costOfName(name), 0);
  layouts.set(type, (layout = { slots, cost, convert: WELL_KNOWN.get(type.fullName) }));
  return layout;
}

export function jsonName({ name, options, declaringField }: Field): string {
  if (declaringField) return `[${name.slice(1)}]`;
  const chosen: unknown = options?.json_name;
  return typeof chosen === "string" ? chosen : name.replace(/_+(.?)/g, (_, next: string) => next.toUpperCase());
}

function slotOf(field: Field): Slot {
  const name = jsonName(field);
  const codec = codecOf(field);
  if (field.map) {
    const key = SCALARS.get((field as unknown as MapField).keyType) as Codec;
    const entry = pairLayout({ ...key, name: "key" }, { ...codec, name: "value" });
    const read: Read = (reader) => within(reader, size(reader), () => readFields(reader, entry));
    return { name, kind: "map", wire: WIRE.sized, zero: null, read };
  }
  // In proto2 and editions a field that was left out differs from one set to zero, and may have a default.
  const zero = field.hasPresence ? declaredDefault(field) : codec.zero;
  return {
    ...codec,
    name,
    zero,
    kind: field.repeated ? "list" : "single",
    rivals: field.partOf?.fieldsArray.map(jsonName),
  };
}

function declaredDefault({ options, type }: Field): Tree {
  const value: unknown = options?.default;
  if (typeof value === "number") return double(value);
  if (typeof value !== "string") return typeof value === "boolean" ? value : null;
  return type === "bytes" ? Buffer.from(value).toString("base64") : value.slice(0, 256);
}

function pairLayout(...pair: (Codec & { name: string })[]): Layout {
  return { slots: new Map(pair.map((slot, index) => [index + 1, { ...slot, kind: "single" }])), cost: 0 };
}

function codecOf({ type, resolvedType, delimited, id }: Field): Codec {
  if (!resolvedType) return SCALARS.get(type) as Codec;
  if (!isMessage(resolvedType)) return enumCodec(resolvedType);
  if (delimited)
    return { wire: WIRE.startGroup, zero: null, read: messageReader(resolvedType, false, id * 8 + WIRE.endGroup) };
  const read = messageReader(resolvedType);
  return { wire: WIRE.sized, zero: null, read: (reader) => within(reader, size(reader), read) };
}

function enumCodec({ valuesById }: Enum): Codec {
  const read: Read = (reader) => {
    const number = int32(reader);
    const name = valuesById[number];
    if (name) reader.spend(costOfName(name) - 1);
    return name ?? number;
  };
  return { wire: WIRE.varint, zero: valuesById[0]?.slice(0, 256) ?? 0, read };
}

const ANY = pairLayout(
  { ...(SCALARS.get("string") as Codec), name: "url" },
  { name: "span", wire: WIRE.sized, zero: null, read: (reader) => [reader.take(size(reader)), reader.at] },
);

/** The packed message is shown if the schema knows its type, and otherwise its bytes. */
function readAny(reader: ByteReader, any: Type): Tree {
  const { url, span } = readFields(reader, ANY) as { url: string; span: [number, number] | null };
  const after = reader.at;
  const [start, end] = span ?? [after, after];
  const type = findMessage(any.root, url.slice(url.lastIndexOf("/") + 1));
  if (!type) return { "@type": url, value: reader.bytes.toString("base64", start, end) };
  reader.at = start;
  reader.enter();
  const value = within(reader, end - start, messageReader(type));
  reader.leave();
  reader.at = after;
  if (WELL_KNOWN.has(type.fullName) || type === any) return { "@type": url, value };
  const members = value as Branch;
  return { "@type": url, ...members };
}
