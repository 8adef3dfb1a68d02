import type { Namespace, Type } from "protobufjs";

const byRoot = new WeakMap<Namespace, Map<string, string[]>>();

/** For each `json_name` in a schema, the names of the fields that are shown under it. */
export function declaredNames(root: Namespace): Map<string, string[]> {
  const known = byRoot.get(root);
  if (known) return known;
  const names = new Map<string, string[]>();
  for (const spaces = [root]; spaces.length > 0;) {
    const space = spaces.pop() as Namespace & Partial<Pick<Type, "fieldsArray">>;
    for (const nested of space.nestedArray ?? []) spaces.push(nested as Namespace);
    for (const { name, options } of space.fieldsArray ?? []) {
      const shown: unknown = options?.json_name;
      if (typeof shown === "string") names.set(shown, [...(names.get(shown) ?? []), name]);
    }
  }
  byRoot.set(root, names);
  return names;
}
