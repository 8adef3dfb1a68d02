import type { Header } from "@/lib/kafka/log/records";
import type { ByteReader } from "@/lib/serde/byte-reader";
import { DecodeError } from "@/lib/serde/decoded";
import { uuidText } from "@/lib/serde/formats/plain";
import type { Part } from "@/lib/serde/plan";
import { MAX_DEPTH } from "@/lib/text/payload-formats";
import { APICURIO_IDS, type SchemaName } from "@/lib/text/schema-name";

/** The schema id that Confluent's or Apicurio's serializer wrote into a record, as a payload prefix or in a header. */
export interface Frame {
  name: SchemaName;
  /** The position at which the data starts, after any prefix. */
  start: number;
  /** For Confluent's schema id header: the bytes after the id, which are Protobuf's message indexes. */
  indexes?: Buffer;
  /** For Apicurio's headers: the name of the Protobuf message, which has a header of its own. */
  typeName?: string;
}

const PREFIX_BYTES = 5;
const LONG_PREFIX_BYTES = 9;
const GUID_END = 17;
const GLUE = { version: 3, compressions: [0, 5], prefixBytes: 18 };

const headerNames = (part: string, protobufType: string) => ({
  confluent: `__${part}_schema_id`,
  globalId: `apicurio.${part}.globalId`,
  contentId: `apicurio.${part}.contentId`,
  encoding: `apicurio.${part}.encoding`,
  protobufType,
});
const HEADER_NAMES = {
  key: headerNames("key", "apicurio.protobuf.type.key"),
  value: headerNames("value", "apicurio.protobuf.type"),
};

/**
 * Reads the wire-format prefix: a zero byte and a 4-byte schema id. With `mayBeLong` it also accepts Apicurio's 8-byte
 * id, which is recognized by its first four bytes being zero.
 */
export function prefixFrame(bytes: Buffer, mayBeLong = false): Frame | undefined {
  if (bytes[0] !== 0 || bytes.length < PREFIX_BYTES) return undefined;
  // Schema ids start at 1. Ignoring 0 saves a registry lookup for every small 8-byte integer.
  const id = bytes.readInt32BE(1);
  if (id > 0) return { name: { kind: "id", id }, start: PREFIX_BYTES };
  const longId = mayBeLong && id === 0 && bytes.length >= LONG_PREFIX_BYTES && bytes.readUInt32BE(PREFIX_BYTES);
  return longId ? { name: { kind: "longId", id: longId }, start: LONG_PREFIX_BYTES } : undefined;
}

/**
 * Reads the schema id from Confluent's or Apicurio's record headers. Of headers with the same name, the last one wins.
 */
export function headerFrame(part: Part, headers: readonly Header[]): Frame | undefined {
  if (headers.length === 0 || part === "header") return undefined;
  const names = HEADER_NAMES[part];
  const header = (name: string): Buffer | null | undefined => headers.findLast((each) => each.name === name)?.value;
  const confluent = header(names.confluent);
  if (confluent) return confluentHeaderFrame(confluent);

  // Apicurio can also write Avro as JSON, which needs no schema to be read.
  if (header(names.encoding)?.toString() === "JSON") return undefined;
  for (const kind of APICURIO_IDS) {
    const value = header(names[kind]);
    if (value?.length !== 8 && value?.length !== 4) continue;
    const id = value.length === 8 ? value.readBigInt64BE() : value.readInt32BE();
    if (id > 0 && id <= Number.MAX_SAFE_INTEGER)
      return { name: { kind, id: Number(id) }, start: 0, typeName: header(names.protobufType)?.toString() };
  }
  return undefined;
}

function confluentHeaderFrame(value: Buffer): Frame | undefined {
  if (value[0] === 1 && value.length >= GUID_END) {
    const id = uuidText(value.subarray(1, GUID_END));
    return { name: { kind: "guid", id }, start: 0, indexes: value.subarray(GUID_END) };
  }
  const byId = prefixFrame(value);
  return byId && { ...byId, start: 0, indexes: value.subarray(PREFIX_BYTES) };
}

/** The schema version id, if the payload has AWS Glue's prefix: the byte 3, a compression byte, and a UUID. */
export function glueVersionId(bytes: Buffer): string | undefined {
  if (bytes[0] !== GLUE.version || bytes.length < GLUE.prefixBytes) return undefined;
  return GLUE.compressions.includes(bytes[1] as number) ? uuidText(bytes.subarray(2, GLUE.prefixBytes)) : undefined;
}

/**
 * Reads Confluent's message indexes, which locate a message in its `.proto` file: [1, 0] is the first message nested in
 * the second. An empty list means the file's first message.
 */
export function readMessageIndexes(reader: ByteReader): number[] {
  const count = Number(reader.zigzag());
  if (count < 0 || count > MAX_DEPTH) throw new DecodeError("its message indexes are damaged");
  return count === 0 ? [0] : Array.from({ length: count }, () => Number(reader.zigzag()));
}
