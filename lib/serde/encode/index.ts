import { encodeAvro } from "./avro";
import type { EncodeJob } from "./job";
import { encodeJsonSchema } from "./json-schema";
import { encodeProtobuf } from "./protobuf";
import { EncodeError, parseExact, type WriteNote } from "./value";

export interface EncodeOptions {
  /**
   * If true, `{ "long": 5 }` always selects an Avro union's `long` branch, even if a map or record branch could hold
   * it.
   */
  namedBranches?: boolean;
}

/**
 * Encodes JSON in Confluent's wire format: a zero byte, the schema id, the payload. The union branches chosen and the
 * numbers rounded are appended to `notes`. Errors have messages that are safe to show to the user.
 *
 * Call it only in a worker thread, because a JSON Schema's regular expression can run forever.
 */
export function encode(job: EncodeJob & EncodeOptions, notes: WriteNote[] = []): Buffer {
  const prefix = Buffer.alloc(5);
  prefix.writeInt32BE(job.schemaId, 1);
  return Buffer.concat([prefix, encodePayload(job, notes)]);
}

function encodePayload(job: EncodeJob & EncodeOptions, notes: WriteNote[]): Buffer {
  const { format, sources, json, message, namedBranches = false } = job;
  if (format === "protobuf") return encodeProtobuf(sources, parseExact(json), message);
  if (message) throw new EncodeError("only a Protobuf schema has messages to choose from");
  if (format === "jsonSchema") return encodeJsonSchema(sources, json);
  const texts = sources.map(({ text }) => text);
  return encodeAvro(texts, parseExact(json), { isDefault: false, namedBranches, notes });
}
