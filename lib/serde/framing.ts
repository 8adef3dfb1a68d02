import type { Header } from "@/lib/kafka/log/records";
import type { ByteReader } from "./byte-reader";
import { MAX_DEPTH } from "./decoded";
import type { Part } from "./plan";
import { uuidText } from "./plain";

/** Where a record names its schema, as Confluent's serializers write it. */
export interface Frame {
  idOrGuid: string;
  /** Where the payload goes on after the prefix. */
  start: number;
  /** With header framing, what follows the id in the header: Protobuf's message indexes. */
  indexes?: Buffer;
}

const PREFIX_BYTES = 5;
const GUID_END = 17;
const HEADER_NAMES: Partial<Record<Part, string>> = { key: "__key_schema_id", value: "__value_schema_id" };

export function prefixFrame(bytes: Buffer): Frame | undefined {
  if (bytes[0] !== 0 || bytes.length < PREFIX_BYTES) return undefined;
  // Ids start at 1, which spares small integers a look-up.
  const id = bytes.readInt32BE(1);
  return id > 0 ? { idOrGuid: String(id), start: PREFIX_BYTES } : undefined;
}

export function headerFrame(part: Part, headers: readonly Header[]): Frame | undefined {
  if (headers.length === 0) return undefined;
  const value = headers.findLast(({ name }) => name === HEADER_NAMES[part])?.value;
  if (!value) return undefined;
  if (value[0] === 1 && value.length >= GUID_END) {
    return { idOrGuid: uuidText(value.subarray(1, GUID_END)), start: 0, indexes: value.subarray(GUID_END) };
  }
  const byId = prefixFrame(value);
  return byId && { ...byId, start: 0, indexes: value.subarray(PREFIX_BYTES) };
}

/** The path to a message among those of its file. A count of zero stands for the first message. */
export function readMessageIndexes(reader: ByteReader): number[] {
  const count = Number(reader.zigzag());
  if (count < 0 || count > MAX_DEPTH) throw new Error("its message indexes are damaged");
  return count === 0 ? [0] : Array.from({ length: count }, () => Number(reader.zigzag()));
}
