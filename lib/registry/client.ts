import { z } from "zod";
import type { Config } from "@/lib/config/schema";
import { RegistryTransport } from "./transport";

const SCHEMA = z.object({
  id: z.number().optional(),
  schema: z.string(),
  schemaType: z
    .string()
    .nullish()
    .transform((type) => type ?? "AVRO"),
  references: z
    .array(z.object({ name: z.string(), subject: z.string(), version: z.number() }))
    .nullish()
    .transform((references) => references ?? []),
});

export type RegisteredSchema = z.infer<typeof SCHEMA>;

/** Each call gives nothing if there is no such schema, and rejects with a message that is safe to show. */
export interface RegistryClient {
  schemaById(id: number): Promise<RegisteredSchema | undefined>;
  schemaByGuid(guid: string): Promise<RegisteredSchema | undefined>;
  /** Soft-deleted versions too, since old records still refer to them. */
  schemaByVersion(subject: string, version: number): Promise<RegisteredSchema | undefined>;
  /** For writing, which a deleted version may no longer be used for. */
  liveSchema(subject: string, version: number | "latest"): Promise<RegisteredSchema | undefined>;
}

/** Opens the certificate files, and throws what is wrong with them. */
export function createRegistryClient(settings: Config["kafka"]["schemaRegistry"]): RegistryClient | undefined {
  if (!settings.enabled) return undefined;
  const transport = new RegistryTransport(settings);

  async function getSchema(path: string): Promise<RegisteredSchema | undefined> {
    const { status, body } = await transport.get(path);
    // A 404 that is not the registry's own means a wrong address, not a missing schema.
    if (status === 404 && /^404\d\d$/.test(String((body as { error_code?: number } | null)?.error_code)))
      return undefined;
    if (status === 401 || status === 403)
      throw new Error(`the schema registry refused Tyto's credentials (HTTP ${status})`);
    if (status !== 200) throw new Error(`the schema registry answered HTTP ${status}`);
    const { data } = SCHEMA.safeParse(body);
    if (!data) throw new Error("the schema registry's answer is not a schema");
    return data;
  }

  return {
    schemaById: (id) => getSchema(`/schemas/ids/${id}`),
    schemaByGuid: (guid) => getSchema(`/schemas/guids/${encodeURIComponent(guid)}`),
    schemaByVersion: (subject, version) =>
      getSchema(`/subjects/${encodeURIComponent(subject)}/versions/${version}?deleted=true`),
    liveSchema: (subject, version) => getSchema(`/subjects/${encodeURIComponent(subject)}/versions/${version}`),
  };
}
