// Long lists are filtered and sorted in pieces that callers can share. Each piece is a compact array about the items of
// one snapshot: their order under some sort, or a flag for each item. A request only has to combine the pieces.
import { sha256 } from "@/lib/auth/sha256";
import { DerivedCache } from "@/lib/cache/derived-cache";
import type { ClusterContext } from "@/lib/gate/operation";
import type { Access } from "@/lib/policy/access";
import { describeRule } from "@/lib/policy/record-rules";
import type { Permission } from "@/lib/policy/role";
import type { SelectorList } from "@/lib/policy/selector";

/** For each kind of work on each cluster. With 5,000 topics, it holds the results for 1,500 sets of permissions. */
const MAX_SHARED_BYTES = 8 * 1024 * 1024;

interface Recipe {
  /** A fixed name for this kind of work, such as "visible topics". */
  kind: string;
  /** Every snapshot of Kafka's data that the result is computed from. */
  sources: readonly object[];
  /** Every field of the request that the result depends on. */
  options?: readonly string[];
}

/** Computes an array once for all callers on this cluster. `compute` must not depend on the caller in any way. */
export function sharedByAll<Result extends ArrayBufferView>(
  { sharedWork }: Pick<ClusterContext, "sharedWork">,
  { kind, sources, options = [] }: Recipe,
  compute: () => Result,
): Result {
  const cache = sharedWork.get(kind) ?? new DerivedCache(MAX_SHARED_BYTES);
  sharedWork.set(kind, cache);
  return cache.get(sources, JSON.stringify(options), compute);
}

/**
 * Computes an array once for all callers who have the same permissions under the same version of the policy. `compute`
 * may ask what the caller may do, but must not depend on who the caller is.
 */
export function sharedByAccess<Result extends ArrayBufferView>(
  context: Pick<ClusterContext, "policy" | "access" | "sharedWork">,
  { kind, sources, options = [] }: Recipe,
  compute: () => Result,
): Result {
  const recipe = { kind, sources: [context.policy, ...sources], options: [keyOf(context.access), ...options] };
  return sharedByAll(context, recipe, compute);
}

/**
 * A key that two callers share only if they have the same permissions. It is made from what the permissions say, and not
 * from the names of people or roles, so it changes whenever a caller gains or loses a permission in any way. It covers
 * `excludes`, which may name hidden topics, so it must never leave the server.
 */
function keyOf({ permissions }: Access): string {
  return digestOf([...new Set(permissions.map(keyOfPermission))].sort());
}

const permissionKeys = new WeakMap<Permission, string>();

function keyOfPermission(permission: Permission): string {
  const known = permissionKeys.get(permission);
  if (known) return known;
  const { resource, actions, includes, excludes, clusters, records } = permission;
  const written = (list?: SelectorList): unknown => list?.selectors.map(({ kind, text }) => [kind, text]) ?? null;
  const selectors = [includes, excludes, clusters].map(written);
  const key = digestOf([resource, [...actions].sort(), selectors, records && describeRule(records)]);
  permissionKeys.set(permission, key);
  return key;
}

function digestOf(value: unknown): string {
  return sha256(JSON.stringify(value)).toString("base64");
}
