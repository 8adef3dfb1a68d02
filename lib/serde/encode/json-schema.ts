// This validator interprets a schema; others turn it into code.
import { type Schema, type SchemaDraft, Validator } from "@cfworker/json-schema";
import type { SchemaBundle } from "@/lib/serde/plan";
import { misfit } from "./value";

const DRAFTS: [string, SchemaDraft][] = [
  ["draft-04", "4"],
  ["2019-09", "2019-09"],
  ["2020-12", "2020-12"],
];
/** These keywords only report that something below them failed. */
const WRAPPERS = /^(\$ref|allOf|if|(prefixI|i)tems|(additionalP|patternP|p)roperties)$/;
/** Names the schemas that have no `$id`, so that relative references resolve. Nothing is fetched. */
const BASE = "https://registry.invalid/";

/** The JSON as it was typed, once it is seen to fit. */
export function encodeJsonSchema(sources: SchemaBundle["sources"], json: string): Buffer {
  const schemas = sources.map(({ name, text }) => ({ name, schema: JSON.parse(text) as Schema }));
  const main = schemas.pop()?.schema as Schema;
  const base = new URL(main.$id ?? "", BASE).href;
  const draft = DRAFTS.find(([mark]) => main.$schema?.includes(mark))?.[1] ?? "7";
  const validator = new Validator(typeof main === "object" ? { ...main, $id: base } : main, draft);
  for (const { name, schema } of schemas) validator.addSchema(schema, new URL(name, base).href);

  const { errors } = validator.validate(JSON.parse(json));
  const cause = errors.find(({ keyword }) => !WRAPPERS.test(keyword)) ?? errors[0];
  if (!cause) return Buffer.from(json);
  const path = cause.instanceLocation.split("/").slice(1).map(decodeURIComponent);
  throw misfit(
    path,
    cause.keyword === "false" ? "is not in the schema" : `does not fit: ${cause.error.replace(/\.$/, "")}`,
  );
}
