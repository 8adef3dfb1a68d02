/**
 * Apicurio Registry has two unrelated kinds of id: a global id for each schema version, and a content id for each
 * distinct schema text.
 */
export const APICURIO_IDS = ["globalId", "contentId"] as const;
export type ApicurioId = (typeof APICURIO_IDS)[number];

/**
 * The id by which a record refers to its schema. The kind `id` is Confluent's 4-byte schema id. `longId` is an 8-byte
 * Apicurio id, which may be a global id or a content id.
 */
export type SchemaName = { kind: "id" | "longId" | ApicurioId; id: number } | { kind: "guid"; id: string };

const PHRASES: Record<SchemaName["kind"], string> = {
  id: "schema",
  guid: "schema",
  longId: "schema with the 8-byte id",
  globalId: "schema with the global id",
  contentId: "schema with the content id",
};

/** Names the schema inside a message, such as "schema 7". */
export function phraseFor({ kind, id }: SchemaName): string {
  return `${PHRASES[kind]} ${id}`;
}
