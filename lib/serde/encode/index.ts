import { Script } from "node:vm";
import type { RegistryClient } from "@/lib/registry/client";
import type { SchemaBundle, SchemaFormat } from "@/lib/serde/plan";
import { formatOf, sourcesOf } from "@/lib/serde/registry-schemas";
import { encodeAvro } from "./avro";
import { encodeJsonSchema } from "./json-schema";
import { encodeProtobuf } from "./protobuf";
import { parseExact } from "./value";

const MAX_SECONDS = 2;
/** This fixed text is all that `vm` ever runs. It is here for its timeout, which can stop even a runaway pattern. */
const WATCHDOG = new Script("work()");

export interface SchemaChoice {
  subject: string;
  version?: number;
  /** Which of a Protobuf schema's messages. */
  message?: string;
}

export interface Encoded {
  bytes: Buffer;
  schemaId: number;
}

/** As Confluent's serializers write it: a zero, the schema's id, the payload. */
export async function encodeWithSchema(
  json: string,
  { subject, version, message }: SchemaChoice,
  registry: RegistryClient | undefined,
): Promise<Encoded> {
  if (!registry) throw new Error("no schema registry is configured");
  const schema = await registry.liveSchema(subject, version ?? "latest");
  if (schema?.id === undefined) {
    throw new Error(`the registry has no ${version ? `version ${version} of the ` : ""}subject ${subject}`);
  }
  const sources = await sourcesOf(schema, () => registry);
  const prefix = Buffer.alloc(5);
  prefix.writeInt32BE(schema.id, 1);
  const payload = inTime(() => encodePayload(formatOf(schema), sources, json, message));
  return { bytes: Buffer.concat([prefix, payload]), schemaId: schema.id };
}

function encodePayload(format: SchemaFormat, sources: SchemaBundle["sources"], json: string, message?: string): Buffer {
  if (format === "protobuf") return encodeProtobuf(sources, parseExact(json), message);
  if (message) throw new Error("only a Protobuf schema has messages to choose from");
  if (format === "jsonSchema") return encodeJsonSchema(sources, json);
  const texts = sources.map(({ text }) => text);
  return encodeAvro(texts, parseExact(json));
}

function inTime(work: () => Buffer): Buffer {
  try {
    return WATCHDOG.runInNewContext({ work }, { timeout: MAX_SECONDS * 1000, displayErrors: false }) as Buffer;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new Error(`checking it against the schema takes more than ${MAX_SECONDS} s`, { cause: error });
  }
}
