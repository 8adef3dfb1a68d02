// Decoding with a schema in hand. What is compiled stays in the worker from one job to the next.
import type { Type } from "protobufjs";
import { BoundedCache } from "@/lib/collections/bounded-cache";
import { compileAvro } from "./avro/reader";
import { charactersOf } from "./bundle";
import { ByteReader } from "./byte-reader";
import { type Decoded, reasonOf } from "./decoded";
import { type Frame, readMessageIndexes } from "./framing";
import { decodeJson, utf8 } from "./plain";
import type { SchemaBundle } from "./plan";
import { declaredNames } from "./protobuf/declared-names";
import { messageReader } from "./protobuf/reader";
import { compileProto, findMessage, isMessage, type ProtoSchema } from "./protobuf/schema";
import { decodeTree, type Read } from "./tree";

const CACHED_CHARACTERS = 2 * 1024 * 1024;
const LEAST_WEIGHT = 4096;

function cached<Compiled>(compile: (bundle: SchemaBundle) => Compiled): (bundle: SchemaBundle) => Compiled {
  const byDigest = new BoundedCache<Compiled | Error>(CACHED_CHARACTERS);
  // A job's plan holds its own schemas, so none is compiled twice in a job however small the cache.
  const inUse = new WeakMap<SchemaBundle, Compiled | Error>();
  const load = (bundle: SchemaBundle): Compiled | Error => {
    let compiled = byDigest.get(bundle.digest);
    try {
      compiled ??= compile(bundle);
    } catch (error) {
      compiled = new Error(`the schema is not valid: ${reasonOf(error)}`);
    }
    byDigest.set(bundle.digest, compiled, Math.max(LEAST_WEIGHT, charactersOf(bundle)));
    inUse.set(bundle, compiled);
    return compiled;
  };
  return (bundle) => {
    const compiled = inUse.get(bundle) ?? load(bundle);
    if (compiled instanceof Error) throw compiled;
    return compiled;
  };
}

const avroOf = cached(({ sources }) => compileAvro(sources.map(({ text }) => text)));
const protoOf = cached(({ sources }) => compileProto(sources));

/** `strict` is for bytes that may as well be something else. */
export function decodeFramed(bytes: Buffer, { start, indexes }: Frame, bundle: SchemaBundle, strict: boolean): Decoded {
  if (bundle.format === "avro") return decodeTree("avro", bytes, avroOf(bundle), start);
  if (bundle.format === "jsonSchema") return decodeJson(utf8(bytes.subarray(start)), "jsonSchema");
  const schema = protoOf(bundle);
  const read: Read = (reader) => {
    const path = indexes?.length === 0 ? [0] : readMessageIndexes(indexes ? new ByteReader(indexes) : reader);
    return messageReader(messageAt(schema, path), strict)(reader);
  };
  try {
    return decodeProto(schema, bytes, read, start);
  } catch (error) {
    const withoutIndexes = indexes ? undefined : asFirstMessage(bytes, schema, start);
    if (withoutIndexes) return withoutIndexes;
    throw error;
  }
}

/** The registry client of kafkajs writes no message indexes. */
function asFirstMessage(bytes: Buffer, schema: ProtoSchema, start: number): Decoded | undefined {
  try {
    return decodeProto(schema, bytes, messageReader(messageAt(schema, [0]), true), start);
  } catch {
    return undefined;
  }
}

export function decodeMapped(bytes: Buffer, typeName: string, bundle: SchemaBundle): Decoded {
  const schema = protoOf(bundle);
  return decodeProto(schema, bytes, messageReader(findMessage(schema.root, typeName) as Type));
}

function decodeProto({ root }: ProtoSchema, bytes: Buffer, read: Read, start?: number): Decoded {
  const decoded = decodeTree("protobuf", bytes, read, start);
  decoded.declaredNames = (shown) => declaredNames(root).get(shown) ?? [];
  return decoded;
}

function messageAt({ messages }: ProtoSchema, path: number[]): Type {
  let found: Type | undefined;
  for (const index of path) {
    found = (found ? found.nestedArray.filter(isMessage) : messages)[index];
    if (!found) break;
  }
  if (!found) throw new Error(`the schema has no message at the indexes ${path.join(", ")}`);
  return found;
}
