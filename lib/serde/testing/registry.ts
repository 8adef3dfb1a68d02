import { afterAll, beforeAll } from "vitest";
import { startRegistry } from "@/dev/registry";

/** The stand-in registry, for the length of one test file. */
export function useRegistry(options = {}) {
  let stop;
  let subjects = 0;
  const registry = {
    url: "",
    async call(method, path, body?) {
      const headers = options.authorization ? { authorization: options.authorization } : {};
      const response = await fetch(registry.url + path, { method, headers, body: JSON.stringify(body) });
      return response.json();
    },
    /** Gives `{ id, guid, subject, version }`. */
    register(schemaType, schema, { subject = `subject-${++subjects}`, references = [] } = {}) {
      const text = typeof schema === "string" ? schema : JSON.stringify(schema);
      return registry.call("POST", `/subjects/${encodeURIComponent(subject)}/versions`, {
        schemaType,
        schema: text,
        references,
      });
    },
  };
  beforeAll(async () => void ({ url: registry.url, stop } = await startRegistry(options)));
  afterAll(() => stop());
  return registry;
}

export const record = (name, fields) => ({
  type: "record",
  name,
  fields: Object.entries(fields).map(([field, type]) => ({ name: field, type })),
});
