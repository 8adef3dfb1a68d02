import type { MaskedField } from "@/lib/policy/masks";
import { type Kept, keptOf } from "./keep";
import { type Paths, pathsOf } from "./paths";

/** All the masks at one place in a record. A value shows only if no path hides it, and each of `keeps` keeps it. */
export interface Masking {
  paths: Paths;
  keeps: readonly Kept[];
}

/** The fields must all be in the same part of a record. */
export function maskingOf(fields: readonly Pick<MaskedField, "steps" | "except">[]): Masking {
  return {
    paths: pathsOf(fields.filter(({ except }) => !except).map(({ steps }) => steps)),
    keeps: fields.flatMap(({ except }) => (except ? keptOf(except) : [])),
  };
}

export function hidesNothing({ paths, keeps }: Masking): boolean {
  return paths.size === 0 && keeps.length === 0;
}

export function hidesEverything({ paths, keeps }: Masking): boolean {
  return paths.has(null) || keeps.some((kept) => kept.paths.size === 0);
}
