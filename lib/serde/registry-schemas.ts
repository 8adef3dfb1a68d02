import { BoundedCache } from "@/lib/collections/bounded-cache";
import type { RegisteredSchema, RegistryClient } from "@/lib/registry/client";
import { bundleOf, charactersOf } from "./bundle";
import { reasonOf } from "./decoded";
import type { SchemaBundle, SchemaFormat, SettledSchema } from "./plan";

const CACHED_CHARACTERS = 16 * 1024 * 1024;
const LEAST_WEIGHT = 1024;
const MAX_REFERENCES = 200;
const MAX_BUNDLE_CHARACTERS = 2 * 1024 * 1024;
/** An id names one schema for good, unless the registry is rebuilt. */
const KEEP_MS = { found: 600_000, absent: 10_000, failed: 2000 };
const FORMATS = new Map<string, SchemaFormat>([
  ["AVRO", "avro"],
  ["PROTOBUF", "protobuf"],
  ["JSON", "jsonSchema"],
]);

/** Schemas with their references, shared between searches. */
export class RegistrySchemas {
  private readonly cache = new BoundedCache<{ settled: Promise<SettledSchema>; expires: number }>(CACHED_CHARACTERS);

  constructor(private readonly registry: RegistryClient) {}

  /** Never rejects. Starts no request after `deadline`. */
  settle(idOrGuid: string, deadline: number): Promise<SettledSchema> {
    const known = this.cache.get(idOrGuid);
    if (known && known.expires > Date.now()) return known.settled;
    const loading = this.load(idOrGuid, deadline).catch((error: unknown) => ({ failure: reasonOf(error) }));
    const entry = { settled: loading, expires: Infinity };
    this.cache.set(idOrGuid, entry, LEAST_WEIGHT);
    return loading.then((settled) => {
      entry.expires = Date.now() + KEEP_MS["bundle" in settled ? "found" : "absent" in settled ? "absent" : "failed"];
      if ("bundle" in settled) this.cache.set(idOrGuid, entry, LEAST_WEIGHT + charactersOf(settled.bundle));
      return settled;
    });
  }

  private async load(idOrGuid: string, deadline: number): Promise<SettledSchema> {
    const inTime = (): RegistryClient => {
      if (Date.now() > deadline) throw new Error("the schema registry is too slow");
      return this.registry;
    };
    const id = /^\d+$/.test(idOrGuid) ? Number(idOrGuid) : undefined;
    const schema = await (id === undefined ? inTime().schemaByGuid(idOrGuid) : inTime().schemaById(id));
    if (!schema) return { absent: true };
    const format = formatOf(schema);
    // JSON describes itself, so its schema only has to exist.
    const sources = format === "jsonSchema" ? [] : await sourcesOf(schema, inTime);
    return { bundle: bundleOf(format, sources), id: id ?? schema.id };
  }
}

export function formatOf({ schemaType }: RegisteredSchema): SchemaFormat {
  const format = FORMATS.get(schemaType);
  if (!format) throw new Error(`Tyto cannot read schemas of the type ${schemaType}`);
  return format;
}

/** The schema, after all that it refers to. */
export async function sourcesOf(
  schema: RegisteredSchema,
  registry: () => RegistryClient,
): Promise<SchemaBundle["sources"]> {
  const format = formatOf(schema);
  const sources: SchemaBundle["sources"] = [];
  const seen = new Set<string>();
  const collect = async (name: string, { schema: text, references }: RegisteredSchema): Promise<void> => {
    for (const { name: imported, subject, version } of references) {
      // A Protobuf file may be defined only once, even if two of its importers pin different versions.
      const identity = format === "protobuf" ? imported : `${version} ${subject}`;
      if (seen.has(identity)) continue;
      if (seen.add(identity).size > MAX_REFERENCES) throw new Error(`it has more than ${MAX_REFERENCES} references`);
      const referenced = await registry().schemaByVersion(subject, version);
      if (!referenced) throw new Error(`the registry lacks its reference ${imported}`);
      await collect(imported, referenced);
    }
    sources.push({ name, text });
    if (charactersOf({ sources }) > MAX_BUNDLE_CHARACTERS) throw new Error("with its references it is over 2 MB");
  };
  await collect("schema", schema);
  return sources;
}
