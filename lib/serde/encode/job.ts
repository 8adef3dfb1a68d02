import type { RegistryClient } from "@/lib/registry/client";
import { registryFailure, registryFailureOf } from "@/lib/registry/failure";
import type { SchemaBundle, SchemaFormat } from "@/lib/serde/plan";
import { formatOf, sourcesOf } from "@/lib/serde/registry-schemas";

export interface SchemaChoice {
  subject: string;
  version?: number;
  /** Which of a Protobuf schema's messages. */
  message?: string;
}

/** All that `encode` needs, as data that can travel to a worker. */
export interface EncodeJob extends Pick<SchemaChoice, "message"> {
  json: string;
  schemaId: number;
  format: SchemaFormat;
  sources: SchemaBundle["sources"];
}

export async function encodeJobFor(
  json: string,
  { subject, version, message }: SchemaChoice,
  registry: RegistryClient | undefined,
): Promise<EncodeJob> {
  if (!registry) throw new Error("no schema registry is configured");
  const schema = await registry.liveSchema(subject, version ?? "latest");
  if (schema?.id === undefined) {
    throw new Error(`the registry has no ${version ? `version ${version} of the ` : ""}subject ${subject}`);
  }
  const sources = await sourcesOf(schema, () => registry).catch((error: Error) => {
    // A reference that is missing or too large is no fault of the value.
    throw registryFailureOf(error)
      ? error
      : registryFailure({ message: `the schema of ${subject} is unusable: ${error.message}` });
  });
  return { json, message, schemaId: schema.id, format: formatOf(schema), sources };
}
