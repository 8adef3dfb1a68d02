// Applies masks to maps that are stored as lists of key-value pairs. For example, the mask path `labels.ssn` hides the
// "123" in `{ labels: [{ key: "ssn", value: "123" }] }`.
import { looseName } from "@/lib/policy/masks";
import { noteOf, type Notes } from "@/lib/serde/notes";
import { follow, followAnyName, onlySearch, type Paths, type PathRest } from "./paths";
import { type RawJson, type RawMember, textOf } from "./raw-json";

/**
 * Field names that suggest a key-value pair, such as `key` and `value` or `headerName` and `headerValue`. A name is
 * tested in lower case, with "_" and "-" removed.
 */
export const KEY_NAME = /(key|name)$|^(k|id|type)$/;
const VALUE_NAME = /value|val$|^v$/;

/**
 * If the object looks like a key-value pair, finds the mask paths that name its key, and applies the rest of each such
 * path to the field that holds the pair's value. `inner[i]` has the paths that apply inside the field `members[i]`, and
 * this function adds to it.
 */
export function followIntoPair(
  paths: Paths,
  members: readonly RawMember[],
  notes: Notes | undefined,
  isItem: boolean,
  inner: Set<PathRest>[],
): void {
  if (!isItem && members.length !== 2) return;
  const names = members.map(({ name }) => looseName(name));
  const isPlainPair = names.length === 2 && names.includes("value") && names.includes("key");
  if (!isItem && !isPlainPair && !(names.includes("value") && names.includes("name"))) return;

  // These mask paths name no field of this object, so they may name the pair's key, such as "ssn", instead.
  const foreign = [...paths].filter((path) => path && !names.includes(path.name ?? ""));
  const byKey = new Set<PathRest>();
  const byHiddenKey = new Set<PathRest>();
  const keys = new Set<number>();
  members.forEach(({ name, value }, index) => {
    const spellings = KEY_NAME.test(names[index] as string) ? spellingsOf(value, notes?.inner?.get(name)) : [];
    if (spellings.length === 0) return;
    keys.add(index);
    for (const spelling of spellings) follow(paths, spelling, byKey);
    // If the pair's key is itself masked, act as if every mask path named that key. Otherwise a user could work out the
    // key from whether the value is hidden.
    if (isKeyMasked(value, inner[index] as Paths))
      for (const path of foreign) if (!path?.followsWildcard) followAnyName(path, byHiddenKey);
  });
  if (keys.size === 0) return;

  // The value may be in any field: Jaeger's tags, for example, have a `key` and one field for each type of value.
  const anyMayBeValue = names.includes("key") || !names.some((name) => VALUE_NAME.test(name));
  members.forEach(({ value }, index) => {
    const into = inner[index] as Set<PathRest>;
    const isNamedValue = VALUE_NAME.test(names[index] as string);
    const isValue = isNamedValue || (members.length === 2 && !keys.has(index));
    if (isValue || (anyMayBeValue && !keys.has(index))) for (const rest of byKey) into.add(rest);
    if (isValue && (isItem || isPlainPair)) for (const rest of byHiddenKey) into.add(rest);
    if (!isNamedValue) return;
    // In a mask path such as `labels.*.number`, the wildcard has already matched this pair, so `number` is looked for
    // inside the pair's value.
    const hasObject = holdsObject(value);
    if (!hasObject && !isPlainPair) return;
    for (const path of hasObject ? paths : foreign) if (path?.followsWildcard) into.add(path);
  });
}

/**
 * Returns the names by which a mask can refer to a pair's key: the key's text and, if that is Base64, its decoded
 * bytes. The list is empty unless the key is a scalar, either bare or wrapped as in Avro's JSON: `{ "string": "ssn" }`.
 */
function spellingsOf(key: RawJson, notes: Notes | undefined): string[] {
  const [only, ...others] = typeof key === "string" || Array.isArray(key) ? [] : key.members;
  const token = only && others.length === 0 ? only.value : key;
  if (typeof token !== "string") return [];
  const bytes = noteOf(notes, "bytes")?.bytes;
  return bytes ? [textOf(token), bytes.toString()] : [textOf(token)];
}

/** `paths` are those that apply inside the key's field. A key that is an object has exactly one field. */
function isKeyMasked(key: RawJson, paths: Paths): boolean {
  const reached = new Set(paths);
  if (typeof key !== "string" && !Array.isArray(key)) for (const { name } of key.members) follow(paths, name, reached);
  return !onlySearch(reached);
}

function holdsObject(value: RawJson): boolean {
  return Array.isArray(value) ? value.some(holdsObject) : typeof value !== "string";
}
