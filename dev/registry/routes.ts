import { incompatibilities, LEVELS, type Source } from "./compatibility";
import { RegistryError, type Schema, Store, type Stored, type Version } from "./store";

export interface Call {
  /** The path's variable segments, in order. */
  names: [string, string];
  /** Whether a query parameter is `true`. */
  flag: (name: string) => boolean;
  /** The query parameter `subject`. */
  beside?: string;
  body: Partial<Schema> & { compatibility?: string };
}

const GLOBAL = "";

function schemaIn({ schema = "", schemaType = "AVRO", references = [] }: Call["body"]): Schema {
  return { schema, schemaType, references };
}

/** As before release 8.0, an Avro schema does not state its type. */
function describe({ schemaType, references, ...rest }: Stored): object {
  return { ...rest, ...(schemaType !== "AVRO" && { schemaType }), ...(references.length > 0 && { references }) };
}

function describeVersion({ subject, version, stored }: Version): object {
  return { subject, version, ...describe(stored) };
}

/** The REST API of one empty registry, by method and path. */
export function createRoutes(): Record<string, (call: Call) => unknown> {
  const store = new Store();
  const levels = new Map([[GLOBAL, "BACKWARD"]]);
  const levelOf = (subject: string): string => levels.get(subject) ?? levels.get(GLOBAL) ?? "NONE";
  const sourceOf = (schema: Schema): Source => ({ schemaType: schema.schemaType, texts: store.texts(schema) });

  function check(
    subject: string,
    body: Call["body"],
    against = store.where((each) => each.subject === subject),
  ): string[] {
    return incompatibilities(
      levelOf(subject),
      () => sourceOf(schemaIn(body)),
      against.map(({ stored }) => sourceOf(stored)),
    );
  }

  function verdict({ names: [subject], body, flag }: Call, against?: Version[]): object {
    try {
      const messages = check(subject, body, against);
      return { is_compatible: messages.length === 0, ...(flag("verbose") && { messages }) };
    } catch (error) {
      // Asked for its reasons, the registry counts an invalid schema as an incompatible one.
      if (!flag("verbose")) throw error;
      return { is_compatible: false, messages: [(error as Error).message] };
    }
  }

  function getLevel({ names: [subject], flag }: Call): object {
    if (!levels.has(subject) && !flag("defaultToGlobal"))
      throw new RegistryError(40408, `Subject '${subject}' has no level of its own.`);
    return { compatibilityLevel: levelOf(subject) };
  }

  function setLevel({ names: [subject], body: { compatibility = "" } }: Call): object {
    if (!LEVELS.includes(compatibility)) throw new RegistryError(42203, "Invalid compatibility level.");
    levels.set(subject, compatibility);
    return { compatibility };
  }

  return {
    "GET /schemas/types": () => ["JSON", "PROTOBUF", "AVRO"],
    "GET /schemas/ids/*": ({ names: [id], beside }) => describe(store.schema("id", id, beside)),
    "GET /schemas/guids/*": ({ names: [guid] }) => describe(store.schema("guid", guid)),
    "GET /schemas/ids/*/versions": ({ names: [id], flag, beside }) => {
      const schema = store.schema("id", id, beside);
      return store
        .where(({ stored }) => stored === schema, flag("deleted"))
        .map(({ subject, version }) => ({ subject, version }));
    },
    "GET /subjects": ({ flag }) => store.subjects(flag("deleted")),
    "GET /subjects/*/versions": ({ names: [subject], flag }) =>
      store.versionsOf(subject, flag("deleted")).map(({ version }) => version),
    "GET /subjects/*/versions/*": ({ names, flag }) => describeVersion(store.version(...names, flag("deleted"))),
    "GET /subjects/*/versions/*/referencedby": ({ names }) => store.referrers(store.version(...names)),
    "POST /subjects/*": ({ names: [subject], body }) => {
      store.versionsOf(subject);
      const found = store.find(subject, schemaIn(body));
      if (!found) throw new RegistryError(40403, "Schema not found.");
      return describeVersion(found);
    },
    "POST /subjects/*/versions": ({ names: [subject], body }) => {
      const existing = store.find(subject, schemaIn(body));
      const problems = existing ? [] : check(subject, body);
      if (problems.length > 0)
        throw new RegistryError(409, `Incompatible with an earlier schema: ${problems.join("; ")}`);
      return describeVersion(existing ?? store.add(subject, schemaIn(body)));
    },
    "DELETE /subjects/*": ({ names: [subject], flag }) => store.deleteSubject(subject, flag("permanent")),
    "DELETE /subjects/*/versions/*": ({ names, flag }) => store.deleteVersion(...names, flag("permanent")),
    "GET /config": getLevel,
    "GET /config/*": getLevel,
    "PUT /config": setLevel,
    "PUT /config/*": setLevel,
    "DELETE /config/*": (call) => {
      const before = getLevel(call);
      levels.delete(call.names[0]);
      return before;
    },
    "POST /compatibility/subjects/*/versions": (call) => verdict(call),
    "POST /compatibility/subjects/*/versions/*": (call) => {
      const [subject, version] = call.names;
      const isFirst = version === "latest" && !store.subjects(false).includes(subject);
      return verdict(call, isFirst ? [] : [store.version(subject, version)]);
    },
  };
}
