import type { FormatChoice } from "@/lib/text/payload-formats";
import type { SchemaName } from "@/lib/text/schema-name";
import type { ProtoFolder } from "./protobuf/folder";
import type { SchemaBundle } from "./schemas/bundle";

export type Part = "key" | "value" | "header";

/** A registry schema with everything that it references. */
export interface LoadedSchema {
  bundle: SchemaBundle;
  /** The schema id to use in a link to Tyto's schema pages. */
  id?: number;
  /** Whether the schema is a version of the topic's own subject, such as `orders-value` for the topic `orders`. */
  isOwn?: boolean;
  /** A second schema that the record's id may mean: in Apicurio, one number can be a global id and a content id. */
  alternative?: LoadedSchema;
}

/** The outcome of looking a schema up: it was found, the registry does not have it, or loading failed. */
export type SchemaResult = LoadedSchema | { absent: true } | { failure: string };

/** How one topic is decoded. It is plain data, because it is sent to a worker thread with every job. */
export interface DecodingPlan {
  key: PartPlan;
  value: PartPlan;
  hasRegistry: boolean;
  /**
   * True if the registry is Apicurio. Only then does Tyto look for an 8-byte schema id at the start of a payload, which
   * Apicurio's serializers may write.
   */
  isApicurio?: boolean;
  /** The schemas that this search has looked up so far, by `schemaKey`. */
  schemas: Record<string, SchemaResult>;
  /** How many registry lookups this search has made. `LookupBudget` limits them. */
  lookups: LookupCounts;
}

export interface PartPlan {
  /** `<topic>-key` or `<topic>-value`. It decides in which of the registry's schema contexts an id is looked up. */
  subject?: string;
  /** The format that the user chose for this search. It overrides `expected`. */
  forced?: FormatChoice;
  /** The format that the configuration or the topic's name implies. */
  expected?: FormatChoice;
  /**
   * True if `expected` is only a guess. A payload that is not valid in that format then shows no error, and its format
   * is detected instead.
   */
  isGuess?: boolean;
  protoType?: { name: string; bundle: SchemaBundle };
  protoFolder?: ProtoFolder;
}

/** A schema that a decoder needs and its plan lacks. `SchemaCatalog.withSchemas` loads it. */
export interface SchemaRequest {
  name: SchemaName;
  subject: string;
  part: Part;
  /** True if the payload may be an integer or a UUID whose first bytes only happen to look like a schema id. */
  isUncertain: boolean;
}

type LookupCounts = Partial<Record<Part, { certain: number; uncertain: number }>>;

const MAX_LOOKUPS = { certain: 256, uncertain: 32 };

/**
 * Limits the registry lookups of one search. Integer keys start with a zero byte, as a schema id prefix does, so a
 * topic with such keys seems to use millions of different schemas. Keys, values and headers have separate budgets, and
 * so do ids that may be a coincidence. That way integer keys cannot use up the lookups that real schemas need.
 */
export class LookupBudget {
  readonly used: LookupCounts;

  constructor(usedBefore: LookupCounts) {
    this.used = { ...usedBefore };
  }

  limitFor(request: SchemaRequest): number {
    return MAX_LOOKUPS[certaintyOf(request)];
  }

  allows(request: SchemaRequest): boolean {
    return (this.used[request.part]?.[certaintyOf(request)] ?? 0) < this.limitFor(request);
  }

  count(request: SchemaRequest): void {
    const counts = { certain: 0, uncertain: 0, ...this.used[request.part] };
    counts[certaintyOf(request)]++;
    this.used[request.part] = counts;
  }
}

function certaintyOf({ isUncertain }: SchemaRequest): "certain" | "uncertain" {
  return isUncertain ? "uncertain" : "certain";
}

/** The key for caching a schema. It includes the subject, because one id can mean different schemas in different contexts. */
export function schemaKey({ kind, id }: SchemaName, subject = ""): string {
  // This runs for every record, so the usual kind of id gets the shortest key.
  const name = kind === "id" ? `${id}` : `${kind}:${id}`;
  return subject ? `${name} ${subject}` : name;
}
