// Validates JSON against a JSON Schema. We use @cfworker/json-schema because it interprets the schema. Other validators
// generate code from the schema, which is untrusted.
import { type Schema, type SchemaDraft, type ValidationResult, Validator } from "@cfworker/json-schema";
import type { SchemaBundle } from "@/lib/serde/schemas/bundle";
import { javaScriptPattern } from "./java-pattern";
import { EncodeError, MismatchError } from "./value";

const DRAFTS: [string, SchemaDraft][] = [
  ["draft-04", "4"],
  ["2019-09", "2019-09"],
  ["2020-12", "2020-12"],
];
/** An error for one of these keywords only says that a nested schema failed, so a more specific error is preferred. */
const WRAPPERS = /^(\$ref|allOf|if|(prefixI|i)tems|(additionalP|patternP|p)roperties)$/;
/** These keywords hold data, not schemas, so nothing under them is rewritten. */
const VALUES = /^(const|default|enum|examples)$/;
/** These keywords map names of the author's choice to schemas. The names must not be mistaken for keywords. */
const NAMED_SCHEMAS = /^(\$defs|definitions|dependencies|dependentSchemas|patternProperties|properties)$/;
/**
 * The base URL for resolving `$ref`s when the schema's `$id` is missing or is a URN, which cannot serve as a base.
 * Nothing is ever fetched from this URL.
 */
const BASE = "https://registry.invalid/";

/** Validates the JSON against the schema, and returns it exactly as it was typed. */
export function encodeJsonSchema(sources: SchemaBundle["sources"], json: string): Buffer {
  const { errors } = validate(validatorFor(sources), JSON.parse(json));
  const cause = errors.find(({ keyword }) => !WRAPPERS.test(keyword)) ?? errors[0];
  if (!cause) return Buffer.from(json);
  const path = cause.instanceLocation.split("/").slice(1).map(decodeURIComponent);
  throw new MismatchError(
    path,
    cause.keyword === "false" ? "is not in the schema" : `does not fit: ${cause.error.replace(/\.$/, "")}`,
  );
}

function validate(validator: Validator, value: unknown): ValidationResult {
  try {
    return validator.validate(value);
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) throw cause;
    throw new EncodeError(`the schema has a pattern that Tyto cannot check: ${cause.message}`, { cause });
  }
}

function validatorFor(sources: SchemaBundle["sources"]): Validator {
  const documents = sources.map(({ name, text }) => {
    const parsed = JSON.parse(text) as Schema | boolean;
    const schema: Schema = typeof parsed === "boolean" ? { allOf: [parsed ? {} : { not: {} }] } : parsed;
    const id: unknown = schema.$id ?? schema.id;
    return { name, schema, id: typeof id === "string" ? id.replace(/#$/, "") : "" };
  });
  const main = documents.at(-1) as (typeof documents)[number];
  const stated = resolved(main.id, BASE);
  const base = URL.canParse("relative", stated) ? stated : BASE;
  const addressOf = (document: typeof main): string => (document === main ? base : resolved(document.name, base));

  // A registry resolves a `$ref` by the reference's name, and the JSON Schema standard by `$id`. Accept both.
  const addresses = new Map([
    ...documents.filter(({ id }) => id).map((each) => [each.id, addressOf(each)] as const),
    ...documents.slice(0, -1).map((each) => [each.name, addressOf(each)] as const),
  ]);
  const schemas = documents.map((document) => {
    const locate = (ref: string): string =>
      ref.replace(/^[^#]+/, (file) => addresses.get(file) ?? addresses.get(resolved(file, document.id)) ?? file);
    adapt(document.schema, locate);
    return { ...document.schema, $id: addressOf(document) };
  });

  const draft = DRAFTS.find(([mark]) => main.schema.$schema?.includes(mark))?.[1] ?? "7";
  const validator = new Validator(schemas.pop() as Schema, draft);
  for (const schema of schemas) validator.addSchema(schema);
  return validator;
}

/** Resolves `reference` against `base`. Returns "" if the result is not a valid URL. */
function resolved(reference: string, base: string): string {
  return URL.canParse(reference, base) ? new URL(reference, base).href : "";
}

/**
 * Changes a schema in place for the validator: translates Java patterns, and points each `$ref` at the right document.
 */
function adapt(part: unknown, locate: (ref: string) => string): void {
  if (typeof part !== "object" || part === null) return;
  const schema = part as Schema;
  if (typeof schema.$ref === "string") schema.$ref = locate(schema.$ref);
  if (typeof schema.pattern === "string") schema.pattern = javaScriptPattern(schema.pattern);
  schema.patternProperties &&= Object.fromEntries(
    Object.entries(schema.patternProperties).map(([pattern, inner]) => [javaScriptPattern(pattern), inner]),
  );
  for (const [keyword, value] of Object.entries<unknown>(schema)) {
    if (!VALUES.test(keyword)) adapt(NAMED_SCHEMAS.test(keyword) ? Object.values(value ?? {}) : value, locate);
  }
}
