// Encodes Protobuf from its JSON mapping. A field may be given under its JSON name or its declared name.
import type { Enum, Field, ReflectionObject, Type } from "protobufjs";
import { shownNames } from "@/lib/protobuf/names";
import { type MapType, mapTypeOf } from "@/lib/serde/protobuf/maps";
import { type Codec, SCALARS, WIRE } from "@/lib/serde/protobuf/scalars";
import { compileProto, findMessage, isMessage } from "@/lib/serde/protobuf/schema";
import { NULL_VALUE } from "@/lib/serde/protobuf/well-known";
import type { SchemaBundle } from "@/lib/serde/schemas/bundle";
import { asPlainMessage } from "./protobuf-well-known";
import {
  base64Of,
  EncodeError,
  flagOf,
  floatOf,
  integerOf,
  itemsOf,
  membersOf,
  MismatchError,
  type Path,
  requireString,
  varint,
  zigzag,
} from "./value";

const sized = (bytes: Buffer): Buffer => Buffer.concat([varint(BigInt(bytes.length)), bytes]);
const tagged = (id: number, wire: number, ...parts: Buffer[]): Buffer =>
  Buffer.concat([varint(BigInt(id * 8 + wire)), ...parts]);

/**
 * Returns Confluent's message indexes followed by the encoded message. Without `name`, uses the file's first message.
 */
export function encodeProtobuf(sources: SchemaBundle["sources"], value: unknown, name?: string): Buffer {
  const { root, messages } = compileProto(sources);
  const type = name ? (findMessage(root, name) ?? messages.find((each) => each.name === name)) : messages[0];
  const indexes = type ? indexesOf(type, messages) : [-1];
  if (!type || indexes.includes(-1)) {
    const names = messages.slice(0, 20).map(({ fullName }) => fullName.slice(1));
    throw new EncodeError(`the schema has no such message; it has ${names.join(", ") || "none"}`);
  }
  const prefix = indexes.join() === "0" ? [0] : [indexes.length, ...indexes];
  return Buffer.concat([...prefix.map(zigzag), writeMessage(type, value, [])]);
}

function indexesOf(type: Type, topLevel: Type[]): number[] {
  const parent = type.parent as ReflectionObject;
  if (!isMessage(parent)) return [topLevel.indexOf(type)];
  return [...indexesOf(parent, topLevel), parent.nestedArray.filter(isMessage).indexOf(type)];
}

function writeMessage(type: Type, json: unknown, path: Path): Buffer {
  const given = new Map<Field, { value: unknown; at: Path }>();
  for (const [name, value] of membersOf(asPlainMessage(type, json, path, writeMessage), path)) {
    const at = [...path, name];
    const field =
      type.fieldsArray.find((each) => shownNames(type).get(each) === name) ??
      type.fieldsArray.find((each) => each.name === name);
    if (!field) throw new MismatchError(at, "is not in the schema");
    if (value === null && !takesNull(field)) continue;
    const other = (field.partOf?.fieldsArray ?? [field]).find((each) => given.has(each));
    if (other) throw new MismatchError(at, `cannot be given together with ${other.name}`);
    given.set(field, { value, at });
  }
  const missing = type.fieldsArray.find((field) => field.required && !given.has(field));
  if (missing) throw new MismatchError([...path, missing.name], "is required");
  const ordered = [...given].sort(([a], [b]) => a.id - b.id);
  return Buffer.concat(ordered.flatMap(([field, { value, at }]) => writeField(field, value, at)));
}

/** Whether null is a real value for this field. For all other fields, null means that the field is left out. */
function takesNull({ resolvedType, repeated, map }: Field): boolean {
  return !repeated && !map && [".google.protobuf.Value", NULL_VALUE].includes(resolvedType?.fullName ?? "");
}

function wireOfField({ type, resolvedType }: Field): number {
  if (!resolvedType) return wireOf(type);
  return isMessage(resolvedType) ? WIRE.sized : WIRE.varint;
}

/** Encodes one value of the field without its tag, as it appears in a packed list. */
function writeBare({ type, resolvedType }: Field, value: unknown, path: Path): Buffer {
  if (!resolvedType) return writeScalar(type, value, path);
  return isMessage(resolvedType)
    ? sized(writeMessage(resolvedType, value, path))
    : writeEnum(resolvedType, value, path);
}

function writeMap(id: number, { keyType, value: valueField }: MapType, value: unknown, path: Path): Buffer[] {
  return [...membersOf(value, path)].map(([key, each]) => {
    const at = [...path, key];
    const typedKey = keyType === "bool" && /^(true|false)$/.test(key) ? key === "true" : key;
    const entry = [
      tagged(1, wireOf(keyType), writeScalar(keyType, typedKey, at)),
      tagged(2, wireOfField(valueField), writeBare(valueField, each, at)),
    ];
    return tagged(id, WIRE.sized, sized(Buffer.concat(entry)));
  });
}

function writeField(field: Field, value: unknown, path: Path): Buffer[] {
  const { id, resolvedType } = field;
  const map = mapTypeOf(field);
  // If the schema declares the map as a repeated entry message, an array of entries is accepted as well as an object.
  if (map && !(map.isSpeltOut && Array.isArray(value))) return writeMap(id, map, value, path);

  const holdsMessage = !!resolvedType && isMessage(resolvedType);
  const wire = wireOfField(field);
  const bare = (each: unknown, at: Path): Buffer => writeBare(field, each, at);
  const whole = (each: unknown, at: Path): Buffer =>
    holdsMessage && field.delimited && !map
      ? tagged(id, WIRE.startGroup, writeMessage(resolvedType, each, at), tagged(id, WIRE.endGroup))
      : tagged(id, wire, bare(each, at));

  if (field.repeated) {
    const packed = field.packed && wire !== WIRE.sized;
    const items = itemsOf(value, path).map((item, index) => (packed ? bare : whole)(item, [...path, index]));
    return packed && items.length > 0 ? [tagged(id, WIRE.sized, sized(Buffer.concat(items)))] : items;
  }
  // Omit a field that has its zero value, as other Protobuf serializers do. A record's key must have the same bytes as
  // with those serializers, or the record could go to a different partition.
  const isImplied = !holdsMessage && !field.hasPresence && !field.partOf && bare(value, path).every((byte) => !byte);
  return isImplied ? [] : [whole(value, path)];
}

const wireOf = (type: string): number => (SCALARS.get(type) as Codec).wire;

function writeEnum({ values, fullName }: Enum, value: unknown, path: Path): Buffer {
  if (value === null && fullName === NULL_VALUE) return varint(0n);
  if (typeof value !== "string") return varint(integerOf(value, path, 32));
  if (!Object.hasOwn(values, value))
    throw new MismatchError(path, `must be one of ${Object.keys(values).slice(0, 20).join(", ")}`);
  return varint(BigInt(values[value] as number));
}

function writeScalar(type: string, value: unknown, path: Path): Buffer {
  if (type === "string") return sized(Buffer.from(requireString(value, path)));
  if (type === "bytes") return sized(base64Of(value, path));
  if (type === "bool") return flagOf(value, path);
  if (type === "float" || type === "double") return floatOf(value, path, type === "float" ? 4 : 8);
  const bits = Number(type.slice(-2));
  const integer = integerOf(value, path, bits, !/^(uint|fixed)/.test(type));
  if (!type.includes("fixed")) return type.startsWith("sint") ? zigzag(integer) : varint(integer);
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(BigInt.asUintN(64, integer));
  return bytes.subarray(0, bits / 8);
}
