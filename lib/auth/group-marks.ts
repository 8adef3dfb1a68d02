import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Provider } from "@/lib/policy/identity";
import { claimGroupsOf, type Policy } from "@/lib/policy/policy";
import { sha256 } from "./sha256";

// 500 group ids take 26 KB in a cookie, and nginx by default passes 4 KB of response headers. So the cookie holds one
// bit for each group that bindings mention, and fingerprints that say which groups the bits stand for.

/** Past this many, one fingerprint stands for them all, and removing a group also sends people to their provider. */
const MAX_FINGERPRINTS = 100;

export interface GroupMarks {
  /** Stands for the claim groups that bindings mentioned at sign-in, in the order of the bits. */
  checked: string[];
  memberOf: string;
}

export function markGroups(groups: readonly string[], policy: Policy, provider: Provider): GroupMarks {
  const { names, fingerprints } = mentionedGroups(policy, provider);
  const held = new Set(groups);
  const bits = Buffer.alloc(Math.ceil(names.length / 8));
  names.forEach((name, index) => {
    if (held.has(name)) bits[index >> 3] = (bits[index >> 3] ?? 0) | (1 << (index & 7));
  });
  return { checked: fingerprints, memberOf: deflateRawSync(bits).toString("base64url") };
}

/** Undefined once bindings mention a claim group that the holder may be in, but that the marks say nothing of. */
export function markedGroups(
  { checked, memberOf }: GroupMarks,
  policy: Policy,
  provider: Provider,
): string[] | undefined {
  const { names, fingerprints } = mentionedGroups(policy, provider);
  const positions = fingerprints.map((fingerprint) => checked.indexOf(fingerprint));
  if (positions.includes(-1)) return undefined;
  const bits = inflateRawSync(Buffer.from(memberOf, "base64url"));
  const isSet = (position: number): boolean => ((bits[position >> 3] ?? 0) & (1 << (position & 7))) !== 0;
  return names.filter((_, index) => isSet(names.length > MAX_FINGERPRINTS ? index : (positions[index] ?? -1)));
}

interface Mentioned {
  names: string[];
  fingerprints: string[];
}
const mentionedByPolicy = new WeakMap<Policy, Partial<Record<Provider, Mentioned>>>();

function mentionedGroups(policy: Policy, provider: Provider): Mentioned {
  const byProvider = mentionedByPolicy.get(policy) ?? {};
  mentionedByPolicy.set(policy, byProvider);
  return (byProvider[provider] ??= summarize([...claimGroupsOf(policy, provider)].sort()));
}

function summarize(names: string[]): Mentioned {
  const fingerprints = (names.length > MAX_FINGERPRINTS ? [names] : names).map((value) =>
    sha256(JSON.stringify(value)).toString("base64url").slice(0, 11),
  );
  return { names, fingerprints };
}
