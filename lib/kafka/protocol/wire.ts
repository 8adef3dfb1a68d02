import type Encoder from "kafkajs/src/protocol/encoder.js";

/** "Flexible" message versions spell lengths as varints, and end each structure with tagged fields. */
export interface Writer {
  encoder: Encoder;
  flexible: boolean;
}

export interface Reader {
  buffer: Buffer;
  at: number;
  flexible: boolean;
}

/** How one value travels. Messages are built from these, and their TypeScript types follow. */
export interface Wire<Value> {
  write(writer: Writer, value: Value): void;
  read(reader: Reader): Value;
}

export type ValueOf<W> = W extends Wire<infer Value> ? Value : never;

/** One version of one Kafka API. */
export interface Api<Request, Response> {
  name: string;
  key: number;
  version: number;
  flexible?: true;
  request: Wire<Request>;
  response: Wire<Response>;
}

export function api<Request, Response>(definition: Api<Request, Response>): Api<Request, Response> {
  return definition;
}

function advance(reader: Reader, bytes: number): number {
  if (bytes > reader.buffer.length - reader.at) throw new RangeError("The answer ends early.");
  return (reader.at += bytes) - bytes;
}

export const int8: Wire<number> = {
  write: ({ encoder }, value) => encoder.writeInt8(value),
  read: (reader) => reader.buffer.readInt8(advance(reader, 1)),
};

export const int16: Wire<number> = {
  write: ({ encoder }, value) => encoder.writeInt16(value),
  read: (reader) => reader.buffer.readInt16BE(advance(reader, 2)),
};

export const int32: Wire<number> = {
  write: ({ encoder }, value) => encoder.writeInt32(value),
  read: (reader) => reader.buffer.readInt32BE(advance(reader, 4)),
};

export const int64: Wire<bigint> = {
  write: ({ encoder }, value) => encoder.writeInt64(String(value)),
  read: (reader) => reader.buffer.readBigInt64BE(advance(reader, 8)),
};

export const float64: Wire<number> = {
  write: ({ encoder }, value) => encoder.writeDouble(value),
  read: (reader) => reader.buffer.readDoubleBE(advance(reader, 8)),
};

export const boolean: Wire<boolean> = {
  write: (writer, value) => int8.write(writer, Number(value)),
  read: (reader) => int8.read(reader) !== 0,
};

export const uuid: Wire<string> = {
  write: ({ encoder }, value) => encoder.writeBuffer(Buffer.from(value, "hex")),
  read: (reader) => reader.buffer.toString("hex", advance(reader, 16), reader.at),
};

function readUnsignedVarint(reader: Reader): number {
  let value = 0;
  for (let scale = 1; ; scale *= 128) {
    const byte = reader.buffer.readUInt8(advance(reader, 1));
    value += (byte & 0x7f) * scale;
    if (byte < 0x80) return value;
  }
}

export function skipTaggedFields(reader: Reader): void {
  for (let left = readUnsignedVarint(reader); left > 0; left--) {
    readUnsignedVarint(reader);
    advance(reader, readUnsignedVarint(reader));
  }
}

/** A length, where -1 stands for null. */
function lengthAs(fixed: Wire<number>): Wire<number> {
  return {
    write: (writer, length) =>
      writer.flexible ? writer.encoder.writeUVarInt(length + 1) : fixed.write(writer, length),
    read: (reader) => (reader.flexible ? readUnsignedVarint(reader) - 1 : fixed.read(reader)),
  };
}
const shortLength = lengthAs(int16);
const longLength = lengthAs(int32);

function writeBytes(writer: Writer, length: Wire<number>, bytes: Buffer | null): void {
  length.write(writer, bytes?.length ?? -1);
  if (bytes) writer.encoder.writeBuffer(bytes);
}

export const nullableString: Wire<string | null> = {
  write: (writer, value) => writeBytes(writer, shortLength, value === null ? null : Buffer.from(value)),
  read(reader) {
    const length = shortLength.read(reader);
    return length < 0 ? null : reader.buffer.toString("utf8", advance(reader, length), reader.at);
  },
};

export const string: Wire<string> = {
  write: (writer, value) => nullableString.write(writer, value),
  read: (reader) => nullableString.read(reader) ?? "",
};

/** A view of the answer's own memory, not a copy. Null reads as empty. */
export const bytes: Wire<Buffer> = {
  write: (writer, value) => writeBytes(writer, longLength, value),
  read: (reader) => reader.buffer.subarray(advance(reader, Math.max(0, longLength.read(reader))), reader.at),
};

export function nullableArray<Item>(item: Wire<Item>): Wire<Item[] | null> {
  return {
    write(writer, items) {
      longLength.write(writer, items?.length ?? -1);
      for (const each of items ?? []) item.write(writer, each);
    },
    read(reader) {
      const length = longLength.read(reader);
      if (length < 0) return null;
      const items: Item[] = [];
      while (items.length < length) items.push(item.read(reader));
      // Growing by `push` leaves spare room, which adds up over thousands of cached partitions.
      return items.slice();
    },
  };
}

export function array<Item>(item: Wire<Item>): Wire<Item[]> {
  const nullable = nullableArray(item);
  return { write: (writer, items) => nullable.write(writer, items), read: (reader) => nullable.read(reader) ?? [] };
}

export function struct<Fields extends Record<string, Wire<unknown>>>(
  fields: Fields,
): Wire<{ [Name in keyof Fields]: ValueOf<Fields[Name]> }> {
  const entries = Object.entries(fields);
  return {
    write(writer, value) {
      for (const [name, field] of entries) field.write(writer, value[name]);
      if (writer.flexible) writer.encoder.writeUVarInt(0);
    },
    read(reader) {
      const value: Record<string, unknown> = {};
      for (const [name, field] of entries) value[name] = field.read(reader);
      if (reader.flexible) skipTaggedFields(reader);
      return value as { [Name in keyof Fields]: ValueOf<Fields[Name]> };
    },
  };
}
