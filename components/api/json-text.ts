/**
 * A value as JSON text, for passing a large value from a server component to a client component. React serializes
 * ordinary props field by field, and reads them back the same way to render the HTML. Passing one string costs far less.
 */
export type JsonText<Value> = string & { readonly parsesTo?: Value };

export function toJsonText<Value>(value: Value): JsonText<Value> {
  return JSON.stringify(value);
}

export function fromJsonText<Value>(text: JsonText<Value>): Value {
  return JSON.parse(text) as Value;
}
