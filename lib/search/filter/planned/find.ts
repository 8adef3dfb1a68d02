// `find` and `findAll` with a property name or a pattern object. They mirror the sandbox's versions, which are in
// sandbox-runtime.ts.
import { withKnownCase } from "./letter-case";
import { isObject, member, wrongType } from "./operations";
import type { FilterObject, FilterValue } from "./plan";

/** Returns up to `most` matches in `root`, in the order of a depth-first walk. `args` are the filter's own arguments. */
export function findIn(root: FilterValue, [wanted, ignoreCase]: FilterValue[], most: number): FilterValue[] {
  const found: FilterValue[] = [];
  if (typeof wanted === "string") {
    if (isObject(root)) findByName(root, wanted, Boolean(ignoreCase), found, most);
  } else if (isObject(wanted)) {
    if (isObject(root)) findByPattern(root, wanted, Boolean(ignoreCase), found, most);
  } else wrongType();
  return found;
}

function findByName(
  object: FilterObject,
  wanted: string,
  ignoreCase: boolean,
  found: FilterValue[],
  most: number,
): void {
  for (const name of Object.keys(object)) {
    if (found.length >= most) return;
    const inner = object[name];
    if (isSameText(name, wanted, ignoreCase)) found.push(inner);
    if (isObject(inner)) findByName(inner, wanted, ignoreCase, found, most);
  }
}

function findByPattern(
  object: FilterObject,
  pattern: FilterObject,
  ignoreCase: boolean,
  found: FilterValue[],
  most: number,
): void {
  if (fits(object, pattern, ignoreCase)) found.push(object);
  for (const inner of Object.values(object)) {
    if (found.length >= most) return;
    if (isObject(inner)) findByPattern(inner, pattern, ignoreCase, found, most);
  }
}

function fits(candidate: FilterValue, pattern: FilterValue, ignoreCase: boolean): boolean {
  if (typeof pattern === "string") return typeof candidate === "string" && isSameText(candidate, pattern, ignoreCase);
  if (!isObject(pattern)) return candidate === pattern;
  return (
    isObject(candidate) &&
    Object.keys(pattern).every((name) => fits(member(candidate, name), pattern[name], ignoreCase))
  );
}

function isSameText(a: string, b: string, ignoreCase: boolean): boolean {
  return ignoreCase ? withKnownCase(a).toUpperCase() === withKnownCase(b).toUpperCase() : a === b;
}
