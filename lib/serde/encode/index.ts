import { encodeAvro } from "./avro";
import type { EncodeJob } from "./job";
import { encodeJsonSchema } from "./json-schema";
import { encodeProtobuf } from "./protobuf";
import { parseExact } from "./value";

/**
 * As Confluent's serializers write it: a zero, the schema's id, the payload. Throws a message that is safe to show.
 * A schema's pattern can run away, so this belongs in a worker.
 */
export function encode(job: EncodeJob): Buffer {
  const prefix = Buffer.alloc(5);
  prefix.writeInt32BE(job.schemaId, 1);
  return Buffer.concat([prefix, encodePayload(job)]);
}

function encodePayload({ format, sources, json, message }: EncodeJob): Buffer {
  if (format === "protobuf") return encodeProtobuf(sources, parseExact(json), message);
  if (message) throw new Error("only a Protobuf schema has messages to choose from");
  if (format === "jsonSchema") return encodeJsonSchema(sources, json);
  const texts = sources.map(({ text }) => text);
  return encodeAvro(texts, parseExact(json));
}
