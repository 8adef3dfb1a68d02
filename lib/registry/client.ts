import type { Config } from "@/lib/config/schema";
import { ask, type RegisteredSchema, SCHEMA } from "./answers";
import { Subjects } from "./subjects";
import { RegistryTransport } from "./transport";

export type { RegisteredSchema };

/** Each call gives nothing if there is no such schema, and rejects with a message that is safe to show. */
export interface RegistryClient {
  schemaById(id: number): Promise<RegisteredSchema | undefined>;
  schemaByGuid(guid: string): Promise<RegisteredSchema | undefined>;
  /** Soft-deleted versions too, since old records still refer to them. */
  schemaByVersion(subject: string, version: number): Promise<RegisteredSchema | undefined>;
  /** For writing, which a deleted version may no longer be used for. */
  liveSchema(subject: string, version: number | "latest"): Promise<RegisteredSchema | undefined>;
  subjects: Subjects;
}

/** Opens the certificate files, and throws what is wrong with them. */
export function createRegistryClient(settings: Config["kafka"]["schemaRegistry"]): RegistryClient | undefined {
  if (!settings.enabled) return undefined;
  const transport = new RegistryTransport(settings);
  const getSchema = (path: string): Promise<RegisteredSchema | undefined> => ask(transport, SCHEMA, "GET", path);
  return {
    schemaById: (id) => getSchema(`/schemas/ids/${id}`),
    schemaByGuid: (guid) => getSchema(`/schemas/guids/${encodeURIComponent(guid)}`),
    schemaByVersion: (subject, version) =>
      getSchema(`/subjects/${encodeURIComponent(subject)}/versions/${version}?deleted=true`),
    liveSchema: (subject, version) => getSchema(`/subjects/${encodeURIComponent(subject)}/versions/${version}`),
    subjects: new Subjects(transport),
  };
}
