import { z } from "zod";
import { mapConcurrently } from "@/lib/concurrency/map-concurrently";
import type { SchemaName } from "@/lib/text/schema-name";
import { getFromRegistry, REGISTERED_SCHEMA, type RegisteredSchema } from "./answers";
import { contextOf, inContextOf, withoutContext } from "./contexts";
import { RegistryError, undefinedIfRegistryFailed, undefinedIfRouteUnavailable } from "./failure";
import { CONFIGURED_RULES, writeRules } from "./rules";
import { configPathOf, pathOf, type Subjects, VERSION } from "./subjects";
import type { RegistryTransport } from "./transport";

const MAX_CONTEXTS = 32;
const IDS_BY_CONTEXT = z.array(z.object({ context: z.string(), id: z.number() }));

/** A schema's text, with a loader for each schema that it references. */
export interface LinkedSchema {
  schema: string;
  schemaType: string;
  references: Reference[];
}

export interface Reference {
  /** The name that the referring schema uses, such as a Protobuf import path or an Avro type name. */
  name: string;
  /** Identifies the referenced schema version. References to the same version have the same target. */
  target: string;
  load: () => Promise<LinkedSchema | undefined>;
}

export interface FoundSchema extends LinkedSchema {
  /**
   * The schema id for a link to Tyto's schema pages. The link also needs the subject that was passed to `find`.
   * Undefined if no id would lead to this schema.
   */
  id?: number;
  /** Whether the schema is a version of the requested subject, which is the one named after the record's topic. */
  isOwn: boolean;
  /** A second schema that the record's id may refer to. Only Apicurio, with its two kinds of id, has this ambiguity. */
  alternative?: FoundSchema;
}

export interface SchemaToWrite extends LinkedSchema {
  id: number;
  version: number;
  /** The data contract rules that a serializer must apply before writing with this schema. See `writeRules`. */
  rules: string[];
}

/**
 * Finds the schemas for decoding and producing records. Its methods return undefined if the schema does not exist, and
 * throw a RegistryError if a request fails or if a record's schema id cannot be used with this registry.
 */
export class SchemaLookup {
  constructor(
    protected readonly transport: RegistryTransport,
    private readonly subjects: Subjects,
  ) {}

  /**
   * Finds the schema that a record names. `subject` is derived from the record's topic, like `orders-value`, and need
   * not exist.
   */
  async find({ kind, id }: SchemaName, subject: string): Promise<FoundSchema | undefined> {
    if (kind === "id") return this.findById(id, subject);
    if (kind === "guid") return this.findByGuid(id, subject);
    throw new RegistryError({
      message: "that is an id of Apicurio's, and the registry's address does not end in /apis/ccompat/v6 or later",
    });
  }

  /**
   * Finds a schema to produce with. Returns undefined for a soft-deleted version, which must not be used for new
   * records.
   */
  async toWrite(subject: string, version: number | "latest"): Promise<SchemaToWrite | undefined> {
    const found = await getFromRegistry(this.transport, VERSION, "GET", `${pathOf(subject)}/versions/${version}`);
    if (!found) return undefined;
    // Use the subject name from the response, which includes the context prefix. The registry may have found the
    // requested name in any context, if that name had no prefix.
    const configured = await getFromRegistry(
      this.transport,
      CONFIGURED_RULES,
      "GET",
      `${configPathOf(found.subject)}?defaultToGlobal=true`,
    )
      // Tyto's registry account may be allowed to read subjects but not their configuration.
      .catch(undefinedIfRouteUnavailable);
    const rules = writeRules(found.ruleSet, configured);
    return { ...this.withReferences(found, found.subject), id: found.id, version: found.version, rules };
  }

  /**
   * A schema id is unique only within one registry context. So the request also passes the subject. The registry then
   * looks first for a context in which that subject has this id, and otherwise in the default context.
   */
  private async findById(id: number, subject: string): Promise<FoundSchema | undefined> {
    const found = await getFromRegistry(
      this.transport,
      REGISTERED_SCHEMA,
      "GET",
      `/schemas/ids/${id}?${new URLSearchParams({ subject })}`,
    );
    if (!found) return undefined;
    // The only way to learn the schema's context is from the name of a subject that holds the schema.
    const hasReferences = found.references.length > 0;
    const holders = found.subject
      ? [found.subject]
      : ((await this.holdersOf(id, subject).catch(onContextFailure(found))) ?? []);
    const holder = holders[0] ?? (hasReferences ? await this.qualifiedName(subject) : "");
    return { ...this.withReferences(found, holder), id, isOwn: holders.map(withoutContext).includes(subject) };
  }

  /** Returns the subject's name with the prefix of the context in which the registry finds it. */
  private async qualifiedName(subject: string): Promise<string> {
    const latest = await getFromRegistry(
      this.transport,
      REGISTERED_SCHEMA,
      "GET",
      `${pathOf(subject)}/versions/latest`,
    ).catch(undefinedIfRouteUnavailable);
    return latest?.subject ?? subject;
  }

  private async findByGuid(guid: string, subject: string): Promise<FoundSchema | undefined> {
    const found = await getFromRegistry(this.transport, REGISTERED_SCHEMA, "GET", `/schemas/guids/${guid}`);
    if (!found) return undefined;
    const {
      context = "",
      id,
      isOwn = false,
    } = (await this.locateGuid(guid, subject).catch(onContextFailure(found))) ?? {};
    return { ...this.withReferences(found, context), id, isOwn };
  }

  /**
   * Finds the context and the numeric id of the schema with this GUID. A schema has one GUID, but a different numeric
   * id in each context that holds it. The context of `subject` is preferred, and then the default context.
   */
  private async locateGuid(
    guid: string,
    subject: string,
  ): Promise<{ context: string; id?: number; isOwn: boolean } | undefined> {
    const ids = (await getFromRegistry(this.transport, IDS_BY_CONTEXT, "GET", `/schemas/guids/${guid}/ids`)) ?? [];
    const locations = await mapConcurrently(ids.slice(0, MAX_CONTEXTS), async ({ id, ...each }) => {
      const context = contextOf(`:${each.context}:`);
      const everywhere = (await this.holdersOf(id, subject).catch(undefinedIfRouteUnavailable)) ?? [];
      if (everywhere.length === 0) return { context, id, isOwn: false };
      const holders = everywhere.filter((holder) => contextOf(holder) === context);
      // Omit the id if the registry, given this id and subject, finds a schema in another context. A link to Tyto's
      // schema pages with that id would open the wrong schema.
      return { context, ...(holders.length > 0 && { id }), isOwn: holders.includes(context + subject) };
    });
    return (
      locations.find((location) => location?.isOwn) ??
      locations.find((location) => location?.context === "") ??
      locations[0]
    );
  }

  private async holdersOf(id: number, subject: string): Promise<string[]> {
    return (await this.subjects.versionsWithId(id, true, subject)).map((each) => each.subject);
  }

  /**
   * Gives each of a schema's references a function that loads the referenced schema. References are resolved in the
   * registry context of `holder`, which is either a subject that holds the schema or a bare context prefix like
   * `:.eu:`.
   */
  protected withReferences({ schema, schemaType, references }: RegisteredSchema, holder: string): LinkedSchema {
    const link = ({ name, version, ...to }: RegisteredSchema["references"][number]): Reference => {
      const subject = inContextOf(holder, to.subject);
      const load = async (): Promise<LinkedSchema | undefined> => {
        // Include soft-deleted versions, because the schemas of old records may still reference them.
        const found = await getFromRegistry(
          this.transport,
          REGISTERED_SCHEMA,
          "GET",
          `${pathOf(subject)}/versions/${version}?deleted=true`,
        );
        return found && this.withReferences(found, found.subject ?? subject);
      };
      return { name, target: `${version} ${subject}`, load };
    };
    return { schema, schemaType, references: references.map(link) };
  }
}

/**
 * Chooses the error handler for a request that looks for a schema's context. References must be resolved in that
 * context, so if the schema has any, a temporary failure of the registry must not be ignored.
 */
function onContextFailure({ references }: RegisteredSchema): (error: unknown) => undefined {
  return references.length > 0 ? undefinedIfRouteUnavailable : undefinedIfRegistryFailed;
}
