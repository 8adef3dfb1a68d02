// Decodes a payload whose schema is already loaded. Each worker thread caches the compiled schemas between jobs.
import type { Type } from "protobufjs";
import { BoundedCache } from "@/lib/cache/bounded-cache";
import { decodeContainer } from "@/lib/serde/avro/container";
import { compileAvro, compileFramedAvro } from "@/lib/serde/avro/reader";
import { decodeBinary } from "@/lib/serde/binary";
import { type Decoded, DecodeError, reasonOf } from "@/lib/serde/decoded";
import { decodeJson, decodeTextPayload, utf8 } from "@/lib/serde/formats/plain";
import type { ProtoFolder } from "@/lib/serde/protobuf/folder";
import { decodeFramedMessage, decodeMessage, type ProtoHints } from "@/lib/serde/protobuf/payload";
import { compileProto, findMessage } from "@/lib/serde/protobuf/schema";
import { bundleOf, charactersOf, type SchemaBundle } from "./bundle";
import type { Frame } from "./framing";

const CACHED_CHARACTERS = 2 * 1024 * 1024;
const LEAST_WEIGHT = 4096;

function cached<Compiled>(compile: (bundle: SchemaBundle) => Compiled): (bundle: SchemaBundle) => Compiled {
  const byDigest = new BoundedCache<Compiled | Error>(CACHED_CHARACTERS);
  // Keeps the current job's schemas even if the bounded cache evicts them, so that none is compiled twice in one job.
  const inUse = new WeakMap<SchemaBundle, Compiled | Error>();
  const load = (bundle: SchemaBundle): Compiled | Error => {
    let compiled = byDigest.get(bundle.digest);
    try {
      compiled ??= compile(bundle);
    } catch (error) {
      // The schema's text is untrusted, and protobufjs throws errors of any class. The failure is cached like a result.
      compiled = new DecodeError(`the schema is not valid: ${reasonOf(error)}`);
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

const textsOf = ({ sources }: SchemaBundle): string[] => sources.map(({ text }) => text);
export const framedAvroOf = cached((bundle) => compileFramedAvro(textsOf(bundle)));
const containedAvroOf = cached((bundle) => compileAvro(textsOf(bundle)).read);
export const protoOf = cached(({ sources }) => compileProto(sources));

const asJsonSchema = (text: string): Decoded => decodeJson(text, "jsonSchema");

/**
 * Decodes a payload with the schema that it names. Set `strict` if its first bytes may only look like a schema id by
 * chance. Invalid UTF-8 and unknown Protobuf fields then fail the decoding.
 */
export function decodeFramed(
  bytes: Buffer,
  frame: Frame,
  bundle: SchemaBundle,
  strict: boolean,
  hints: ProtoHints = {},
): Decoded {
  const { start } = frame;
  if (bundle.format === "avro") return decodeBinary("avro", bytes, framedAvroOf(bundle).read, { start, strict });
  if (bundle.format === "protobuf") return decodeFramedMessage(bytes, frame, protoOf(bundle), strict, hints);
  return strict ? asJsonSchema(utf8(bytes.subarray(start))) : decodeTextPayload(bytes.subarray(start), asJsonSchema);
}

export function decodeMapped(bytes: Buffer, typeName: string, bundle: SchemaBundle, folder?: ProtoFolder): Decoded {
  return decodeMessage(bytes, findMessage(protoOf(bundle).root, typeName) as Type, 0, false, folder);
}

export function decodeAvroContainer(bytes: Buffer): Decoded {
  return decodeContainer(bytes, (text) => containedAvroOf(bundleOf("avro", [{ name: "schema", text }])));
}
