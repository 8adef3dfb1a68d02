import { mapConcurrently } from "@/lib/concurrency/map-concurrently";
import { getFromRegistry, REGISTERED_SCHEMA, type RegisteredSchema } from "@/lib/registry/answers";
import { RegistryError, undefinedIfRegistryFailed, undefinedIfRouteUnavailable } from "@/lib/registry/failure";
import {
  type FoundSchema,
  type LinkedSchema,
  type Reference,
  SchemaLookup,
  type SchemaToWrite,
} from "@/lib/registry/lookup";
import { pathOf, type Subjects, VERSION } from "@/lib/registry/subjects";
import type { RegistryTransport } from "@/lib/registry/transport";
import { type ApicurioId, type SchemaName } from "@/lib/text/schema-name";
import {
  type ApicurioApi,
  type ArtifactReference,
  type ArtifactVersion,
  DEFAULT_GROUP,
  idPath,
  undefinedIfApiUnavailable,
  versionPath,
} from "./api";
import { guessSchemaType } from "./schema-type";

const MAX_SEARCH_RESULTS = 100;

/**
 * One reading of the schema id in a record. Apicurio has global ids and content ids, so the same number can refer to
 * two schemas. This is the schema that `number` refers to when it is read as the given `kind` of id.
 */
interface IdMatch {
  kind: ApicurioId;
  number: number;
  text: string;
  /** Set if this schema is a version of the artifact that is named after the record's topic, such as `orders-value`. */
  own?: ArtifactVersion & { groupId: string; artifactId: string };
}

/**
 * Finds schemas in Apicurio, which has two kinds of id: global ids and content ids. An id in a record header says which
 * kind it is. An id at the start of the payload does not, since the kind depends on a producer setting.
 *
 * Decoding with the wrong schema gives fields the wrong names, and the rules that mask sensitive fields by name would
 * then miss them. So Tyto reads an id in the payload as the kind that is usual for its length: a 4-byte id as an id of
 * the Confluent-compatible API, and an 8-byte id as a global id unless `apicurioUseId` is set. If only the other kind
 * of id leads to a schema of the record's topic, that schema is returned too, as `alternative`.
 */
export class ApicurioLookup extends SchemaLookup {
  constructor(
    transport: RegistryTransport,
    subjects: Subjects,
    private readonly api: ApicurioApi,
    /** The setting `apicurioUseId`: which kind of id the producers use when a payload starts with an 8-byte id. */
    private readonly useId?: ApicurioId,
  ) {
    super(transport, subjects);
  }

  override async find({ kind, id }: SchemaName, subject: string): Promise<FoundSchema | undefined> {
    if (kind === "guid") return undefined;
    if (kind === "id") return this.findByShortId(id, subject);
    const stated = kind === "longId" ? this.useId : kind;
    const matches = await this.matchesOf(id, stated ? [stated] : ["globalId", "contentId"], subject);
    const usual = matches.find((each) => each.kind === (stated ?? "globalId"));
    return this.withAlternative(usual && (await this.load(usual)), matches);
  }

  /**
   * Reads the schema's references from Apicurio's native API, because the Confluent-compatible API omits the artifact
   * group of each reference.
   */
  override async toWrite(subject: string, version: number | "latest"): Promise<SchemaToWrite | undefined> {
    const found = await super.toWrite(subject, version);
    if (!found?.references.length) return found;
    const path = versionPath({ groupId: DEFAULT_GROUP, artifactId: subject, version: String(found.version) });
    const references = await this.api.references(path).catch(undefinedIfApiUnavailable);
    return references ? { ...found, references: this.link(references, found.schemaType) } : found;
  }

  /** Apicurio has no schema contexts, so a subject name that looks like `:.context:name` gets no special treatment. */
  protected override withReferences(schema: RegisteredSchema): LinkedSchema {
    return super.withReferences(schema, "");
  }

  /**
   * Resolves a 4-byte schema id. Such an id normally comes from Apicurio's Confluent-compatible API. That API uses
   * content ids, or global ids if the registry runs in legacy id mode.
   */
  private async findByShortId(id: number, subject: string): Promise<FoundSchema | undefined> {
    const [served, matches = []] = await Promise.all([
      getFromRegistry(this.transport, REGISTERED_SCHEMA, "GET", `/schemas/ids/${id}`),
      this.matchesOf(id, ["contentId", "globalId"], subject).catch(undefinedIfApiUnavailable),
    ]);
    if (!served) return this.withAlternative(undefined, matches);
    const same = matches.find(({ text }) => text === served.schema);
    const usual = { ...this.withReferences(served), id, isOwn: !!same?.own };
    if (same && served.references.length > 0) usual.references = await this.referencesOf(same, served.schemaType);
    return this.withAlternative(usual, matches);
  }

  private async withAlternative(usual: FoundSchema | undefined, matches: IdMatch[]): Promise<FoundSchema | undefined> {
    const ofTopic = matches.find(({ own }) => own);
    if (!ofTopic || usual?.isOwn) return usual;
    // The number exists only as the kind of id that Tyto did not expect. Do not fall back on that schema: the record
    // may refer to a deleted schema version, and a different schema would decode it wrongly.
    if (!usual) {
      const kind = ofTopic.kind === "globalId" ? "global" : "content";
      throw new RegistryError({
        message: `Apicurio has that number only as a ${kind} id; if producers write those, see "Apicurio's two ids" in the manual`,
      });
    }
    return { ...usual, alternative: await this.load(ofTopic) };
  }

  private async matchesOf(number: number, kinds: ApicurioId[], subject: string): Promise<IdMatch[]> {
    const texts = await Promise.all(kinds.map((kind) => this.api.text(idPath(kind, number))));
    if (!texts.some(Boolean)) return [];
    const versions = (await this.versionsInAnyGroup(subject).catch(undefinedIfApiUnavailable)) ?? [];
    return kinds.flatMap((kind, index) => {
      const text = texts[index];
      return text ? [{ kind, number, text, own: versions.find((version) => version[kind] === number) }] : [];
    });
  }

  private async versionsInAnyGroup(artifactId: string): Promise<NonNullable<IdMatch["own"]>[]> {
    // The search matches substrings, so filter its results for the exact name.
    const { artifacts } = await this.api.search({ name: artifactId, limit: String(MAX_SEARCH_RESULTS) });
    const groups = artifacts.filter(({ id }) => id === artifactId).map(({ groupId }) => groupId);
    const versions = await mapConcurrently([...new Set([DEFAULT_GROUP, ...groups])], async (groupId) =>
      (await this.api.versions(groupId, artifactId)).map((version) => ({ ...version, groupId, artifactId })),
    );
    return versions.flatMap((each) => each ?? []);
  }

  private async load(match: IdMatch): Promise<FoundSchema> {
    const { text, own } = match;
    const schemaType = own?.type ?? guessSchemaType(text);
    const [references, id] = await Promise.all([
      this.referencesOf(match, schemaType),
      this.compatibleIdOf(match).catch(undefinedIfRegistryFailed),
    ]);
    return { schema: text, schemaType, references, id, isOwn: !!own };
  }

  /**
   * The schema's id in the Confluent-compatible API, which Tyto's schema pages use. Undefined if no subject is found
   * that holds the schema.
   */
  private async compatibleIdOf({ kind, number, text, own }: IdMatch): Promise<number | undefined> {
    let path: string;
    if (own?.groupId === DEFAULT_GROUP) {
      path = `${pathOf(own.artifactId)}/versions/${encodeURIComponent(own.version)}`;
    } else {
      const [holder] = (await this.api.search({ [kind]: String(number), group: DEFAULT_GROUP, limit: "1" })).artifacts;
      if (!holder) return undefined;
      path = `${pathOf(holder.id)}/versions/latest`;
    }
    const version = await getFromRegistry(this.transport, VERSION, "GET", path);
    return version?.schema === text ? version.id : undefined;
  }

  private async referencesOf({ kind, number }: IdMatch, schemaType: string): Promise<Reference[]> {
    return this.link(
      (await this.api.references(idPath(kind, number)).catch(undefinedIfRouteUnavailable)) ?? [],
      schemaType,
    );
  }

  private link(references: ArtifactReference[], schemaType: string): Reference[] {
    return references.map(({ name, ...to }) => {
      const path = versionPath(to);
      const load = async (): Promise<LinkedSchema | undefined> => {
        const [schema, further = []] = await Promise.all([this.api.text(path), this.api.references(path)]);
        return schema ? { schema, schemaType, references: this.link(further, schemaType) } : undefined;
      };
      return { name, target: path, load };
    });
  }
}
