import type { Type } from "protobufjs";
import { double, float, type ValueReader } from "@/lib/serde/binary";
import type { ByteReader } from "@/lib/serde/byte-reader";
import { DecodeError } from "@/lib/serde/decoded";
import type { DecodedValue } from "@/lib/serde/json-value";
import { type Rendering, RENDERINGS } from "@/lib/serde/rendering";

export const WIRE = { varint: 0, fixed64: 1, sized: 2, startGroup: 3, endGroup: 4, fixed32: 5 };

/** A Protobuf type's wire type, its reader, and the value that a field of this type has when it is missing. */
export interface Codec {
  wire: number;
  read: ValueReader;
  zero: DecodedValue;
  /** A quicker reader for a value that nobody needs. Its result means nothing. */
  skip?: ValueReader;
  rendering?: Rendering;
  /** Set if the type is a message. */
  message?: Type;
  /** For a map: the types of its keys and of its values. */
  entry?: Codec[];
}

export const size = (reader: ByteReader): number => Number(reader.varint());

export function readInt32(reader: ByteReader): number {
  const raw = reader.varint();
  return typeof raw === "number" ? raw | 0 : Number(BigInt.asIntN(32, raw));
}

function int64(reader: ByteReader, signed: boolean): DecodedValue {
  const raw = reader.varint();
  return typeof raw === "number" ? raw : reader.integer(signed ? BigInt.asIntN(64, raw) : raw);
}

const SKIPPERS: Record<number, ValueReader> = {
  [WIRE.varint]: (reader) => reader.varint(),
  [WIRE.fixed32]: (reader) => reader.take(4),
  [WIRE.fixed64]: (reader) => reader.take(8),
  [WIRE.sized]: (reader) => reader.take(size(reader)),
};

function codec(
  wire: number,
  read: ValueReader,
  zero: DecodedValue = 0,
  rendering: Rendering = RENDERINGS.number,
): Codec {
  return { wire, read, zero, skip: SKIPPERS[wire], rendering };
}

export const SCALARS = new Map<string, Codec>([
  ["int32", codec(WIRE.varint, readInt32)],
  ["uint32", codec(WIRE.varint, (reader) => readInt32(reader) >>> 0)],
  ["sint32", codec(WIRE.varint, (reader) => reader.zigzag())],
  ["int64", codec(WIRE.varint, (reader) => int64(reader, true))],
  ["uint64", codec(WIRE.varint, (reader) => int64(reader, false))],
  ["sint64", codec(WIRE.varint, (reader) => reader.zigzag())],
  ["bool", codec(WIRE.varint, (reader) => reader.varint() > 0, false)],
  ["fixed32", codec(WIRE.fixed32, (reader) => reader.bytes.readUInt32LE(reader.take(4)))],
  ["sfixed32", codec(WIRE.fixed32, (reader) => reader.bytes.readInt32LE(reader.take(4)))],
  ["float", codec(WIRE.fixed32, (reader) => float(reader.bytes.readFloatLE(reader.take(4))))],
  ["fixed64", codec(WIRE.fixed64, (reader) => reader.integer(reader.bytes.readBigUInt64LE(reader.take(8))))],
  ["sfixed64", codec(WIRE.fixed64, (reader) => reader.integer(reader.bytes.readBigInt64LE(reader.take(8))))],
  ["double", codec(WIRE.fixed64, (reader) => double(reader.bytes.readDoubleLE(reader.take(8))))],
  ["string", codec(WIRE.sized, (reader) => reader.string(size(reader)), "", RENDERINGS.verbatim)],
  ["bytes", codec(WIRE.sized, (reader) => reader.base64(size(reader)), "", RENDERINGS.base64)],
]);

/** Moves past the value of a field whose tag has been read. */
export function skipField(reader: ByteReader, tag: number): void {
  const wire = tag % 8;
  if (wire === WIRE.varint) reader.varint();
  else if (wire === WIRE.fixed64) reader.take(8);
  else if (wire === WIRE.fixed32) reader.take(4);
  else if (wire === WIRE.sized) reader.take(size(reader));
  else if (wire === WIRE.startGroup) {
    reader.enter();
    for (let inner = size(reader); inner !== tag + 1; inner = size(reader)) skipField(reader, inner);
    reader.leave(undefined);
  } else throw new DecodeError(`a field has the invalid wire type ${wire}`);
}

/** Runs `read` with the reader limited to the next `length` bytes, as for a nested message. */
export function within<Result>(reader: ByteReader, length: number, read: (reader: ByteReader) => Result): Result {
  const { end } = reader;
  const start = reader.take(length);
  reader.end = reader.at;
  reader.at = start;
  const result = read(reader);
  reader.end = end;
  return result;
}
