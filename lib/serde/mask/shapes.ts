// Decides which mask paths apply inside each item of an array and each field of an object. The same data can be laid
// out in many ways, and a path follows all of them, because hiding too much is safer than hiding too little.
import { noteOf, type Notes, withNote } from "@/lib/serde/notes";
import { followIntoPair } from "./pairs";
import { follow, followAnyName, onlySearch, type Paths, type PathRest } from "./paths";
import { type RawJson, type RawMember, textOf } from "./raw-json";

/**
 * Avro's JSON encoding wraps a union's value in an object with one field named after the branch: `{ "string": "x" }`.
 */
const BRANCH_NAME = /\.|^(map|array|string|bytes)$/;

export function isUnionWrapper(members: readonly RawMember[]): boolean {
  return members.length === 1 && BRANCH_NAME.test(members[0]?.name ?? "");
}

/**
 * Returns the mask paths that apply inside one array item. A path whose next step is a field name, and not an index,
 * applies to every item: `cards.number` acts like `cards[*].number`. `isItem` is true if the array is itself in an array.
 */
export function intoItem(paths: Paths, items: readonly RawJson[], index: number, isItem: boolean): Paths {
  const inner = new Set<PathRest>();
  for (const path of paths) {
    if (!path) continue;
    if (typeof path.step === "string") inner.add(path);
    if (path.step === null || String(path.step) === String(index)) inner.add(path.rest);
    // The mask path `labels[7]` may also mean the item `{ key: 7, value: … }`, wherever that is in the array.
    if (path.asName && typeof items[index] === "object" && !Array.isArray(items[index])) inner.add(path.asName);
  }
  // An array `["name", value]` may be a key-value pair too. Its first item, the key, is hidden anyway, like any scalar
  // where a mask path expects an object. So apply every path to the second item, whatever the key is. Otherwise a user
  // could work out the key from whether the value is hidden.
  const [key] = items;
  if (index !== 1 || items.length !== 2 || typeof key !== "string" || key === "null") return inner;
  for (const path of paths) {
    if (typeof path?.step !== "string") continue;
    if (!path.isAtAnyDepth) followAnyName(path, inner);
    // A name at any depth passes through every array of two, such as coordinates, and does not hide the first item. So
    // it takes the array for a pair only inside a list, and goes by the key unless another path hides that.
    else if (!isItem) continue;
    else if (onlySearch(intoItem(paths, items, 0, isItem))) follow(new Set([path]), textOf(key), inner);
    else followAnyName(path, inner);
  }
  return inner;
}

/**
 * Returns the mask paths that apply to an object's fields: the given paths, plus versions with leading steps skipped.
 * An index or a wildcard may be skipped, so that `cards[0].number` still applies if `cards` is a single object. The
 * step `value` may be skipped for a Protobuf `Any` whose message's fields are shown directly in the object.
 */
function reaching(paths: Paths, notes: Notes | undefined): Paths {
  const all = new Set(paths);
  const isUnpacked = noteOf(notes, "unpacked") !== undefined;
  // A Set's iterator also visits entries that are added during the loop, so several steps in a row can be skipped.
  for (const path of all) {
    if (path && (typeof path.step !== "string" || (isUnpacked && path.name === "value"))) all.add(path.rest);
  }
  return all;
}

/**
 * Whether a mask names the `key` field of a Protobuf map that the schema declares as a list of key-value entries. Tyto
 * shows the map's keys as field names, which cannot be masked, so the whole map must be hidden.
 */
export function hidesKeys(paths: Paths, notes: Notes | undefined): boolean {
  return noteOf(notes, "pairs") !== undefined && [...reaching(paths, notes)].some((path) => path?.name === "key");
}

/** The paths that apply inside each of an object's fields, in order. `isItem` is true if the object is in an array. */
export function intoMembers(
  paths: Paths,
  members: readonly RawMember[],
  notes: Notes | undefined,
  isItem: boolean,
): Paths[] {
  const all = reaching(paths, notes);
  const aliases = noteOf(notes, "aliases")?.byShownName;
  const everywhere: PathRest[] = [];
  for (const path of all) {
    if (!path) everywhere.push(null);
    else if (path.step === null) everywhere.push(path.rest);
  }
  const isMapOfPairs = noteOf(notes, "pairs") !== undefined;
  const isWrapper = isUnionWrapper(members);

  const inner = members.map(({ name }, index) => {
    const into = new Set(everywhere);
    for (const spelling of [name, ...(aliases?.get(name) ?? [])]) follow(all, spelling, into);
    // Tyto shows this Protobuf map as an object, but its schema declares a list of key-value entries. A mask may be
    // written for that list, as in `labels.value` or `labels.0`.
    if (isMapOfPairs) follow(all, "value", into);
    if (isMapOfPairs && [...all].some((path) => path?.step === String(index))) into.add(null);
    if (isWrapper || noteOf(notes?.inner?.get(name), "content")) for (const path of all) into.add(path);
    return into;
  });
  followIntoPair(all, members, notes, isItem, inner);
  return inner;
}

export const memberNamed = (name: string): RawMember => ({ token: "", name, value: "null" });

/** The paths inside a field of an object that is neither a wrapper nor a key-value pair. */
export function intoField(paths: Paths, name: string, aliases: readonly string[] = []): Paths {
  // An object with three fields is neither, unless it is an item of a list.
  const members = [memberNamed(name), memberNamed(""), memberNamed("")];
  const notes = withNote(undefined, { kind: "aliases", byShownName: new Map([[name, aliases]]) });
  return intoMembers(paths, members, notes, false)[0] as Paths;
}
