// Takes Protobuf's JSON mapping, with each field under its JSON name or its declared one.
import type { Enum, Field, MapField, ReflectionObject, Type } from "protobufjs";
import type { SchemaBundle } from "@/lib/serde/plan";
import { jsonName } from "@/lib/serde/protobuf/reader";
import { type Codec, SCALARS, WIRE } from "@/lib/serde/protobuf/scalars";
import { compileProto, findMessage, isMessage } from "@/lib/serde/protobuf/schema";
import { asPlainMessage } from "./protobuf-well-known";
import {
  base64Of,
  flagOf,
  floatOf,
  integerOf,
  itemsOf,
  membersOf,
  misfit,
  type Path,
  textOf,
  varint,
  zigzag,
} from "./value";

const sized = (bytes: Buffer): Buffer => Buffer.concat([varint(BigInt(bytes.length)), bytes]);
const tagged = (id: number, wire: number, ...parts: Buffer[]): Buffer =>
  Buffer.concat([varint(BigInt(id * 8 + wire)), ...parts]);

/** The message's indexes in its file, then the message. Without a name, it is the file's first. */
export function encodeProtobuf(sources: SchemaBundle["sources"], value: unknown, name?: string): Buffer {
  const { root, messages } = compileProto(sources);
  const type = name ? (findMessage(root, name) ?? messages.find((each) => each.name === name)) : messages[0];
  const indexes = type ? indexesOf(type, messages) : [-1];
  if (!type || indexes.includes(-1)) {
    const names = messages.slice(0, 20).map(({ fullName }) => fullName.slice(1));
    throw new Error(`the schema has no such message; it has ${names.join(", ") || "none"}`);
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
    const field = type.fieldsArray.find((each) => each.name === name || jsonName(each) === name);
    if (!field) throw misfit(at, "is not in the schema");
    if (value === null && field.resolvedType?.fullName !== ".google.protobuf.Value") continue;
    const rival = (field.partOf?.fieldsArray ?? [field]).find((each) => given.has(each));
    if (rival) throw misfit(at, `cannot be given together with ${rival.name}`);
    given.set(field, { value, at });
  }
  const missing = type.fieldsArray.find((field) => field.required && !given.has(field));
  if (missing) throw misfit([...path, missing.name], "is required");
  const ordered = [...given].sort(([a], [b]) => a.id - b.id);
  return Buffer.concat(ordered.flatMap(([field, { value, at }]) => writeField(field, value, at)));
}

function writeField(field: Field, value: unknown, path: Path): Buffer[] {
  const { id, type, resolvedType } = field;
  const holdsMessage = !!resolvedType && isMessage(resolvedType);
  const wire = holdsMessage ? WIRE.sized : resolvedType ? WIRE.varint : wireOf(type);
  const bare = (each: unknown, at: Path): Buffer => {
    if (!resolvedType) return writeScalar(type, each, at);
    return isMessage(resolvedType) ? sized(writeMessage(resolvedType, each, at)) : writeEnum(resolvedType, each, at);
  };
  const whole = (each: unknown, at: Path): Buffer =>
    holdsMessage && field.delimited
      ? tagged(id, WIRE.startGroup, writeMessage(resolvedType, each, at), tagged(id, WIRE.endGroup))
      : tagged(id, wire, bare(each, at));

  if (field.map) {
    const { keyType } = field as unknown as MapField;
    return [...membersOf(value, path)].map(([key, each]) => {
      const at = [...path, key];
      const typedKey = keyType === "bool" && /^(true|false)$/.test(key) ? key === "true" : key;
      const entry = [tagged(1, wireOf(keyType), writeScalar(keyType, typedKey, at)), tagged(2, wire, bare(each, at))];
      return tagged(id, WIRE.sized, sized(Buffer.concat(entry)));
    });
  }
  if (field.repeated) {
    const packed = field.packed && wire !== WIRE.sized;
    const items = itemsOf(value, path).map((item, index) => (packed ? bare : whole)(item, [...path, index]));
    return packed && items.length > 0 ? [tagged(id, WIRE.sized, sized(Buffer.concat(items)))] : items;
  }
  // Other serializers leave a zero out, and a key must have their bytes to land in their partition.
  const isImplied = !holdsMessage && !field.hasPresence && !field.partOf && bare(value, path).every((byte) => !byte);
  return isImplied ? [] : [whole(value, path)];
}

const wireOf = (type: string): number => (SCALARS.get(type) as Codec).wire;

function writeEnum({ values }: Enum, value: unknown, path: Path): Buffer {
  if (typeof value !== "string") return varint(integerOf(value, path, 32));
  if (!Object.hasOwn(values, value))
    throw misfit(path, `must be one of ${Object.keys(values).slice(0, 20).join(", ")}`);
  return varint(BigInt(values[value] as number));
}

function writeScalar(type: string, value: unknown, path: Path): Buffer {
  if (type === "string") return sized(Buffer.from(textOf(value, path)));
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
