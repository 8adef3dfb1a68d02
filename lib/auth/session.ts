import { createHash } from "node:crypto";
import { decode } from "next-auth/jwt";
import { z } from "zod";
import { type Identity, PROVIDERS, type Provider } from "@/lib/policy/identity";
import { claimGroupsOf, type Policy } from "@/lib/policy/policy";

export type User = Extract<Identity, { kind: "user" }>;

export const personSchema = z.object({
  provider: z.enum(PROVIDERS),
  name: z.string(),
  displayName: z.string().optional(),
  groups: z.array(z.string()),
});
/** Someone as their provider describes them. */
export type Person = z.infer<typeof personSchema>;

/** What the login cookie holds. Never roles: those come from the policy in force at each request. */
export const sessionSchema = personSchema.extend({
  beganAt: z.number(),
  /** Stands for the claim groups that bindings mentioned at sign-in. */
  checked: z.array(z.string()),
});
type Session = z.infer<typeof sessionSchema>;

export function sessionOf(person: Person, policy: Policy): Session {
  const { names, fingerprints } = mentionedGroups(policy, person.provider);
  const groups = person.groups.filter((group) => names.has(group));
  return { ...person, groups, beganAt: Date.now(), checked: fingerprints };
}

export function userOf({ provider, name, displayName, groups }: Person): User {
  return { kind: "user", provider, name, displayName, groups: groups.map((group) => ({ name: group })) };
}

/** False once bindings mention a claim group that the holder may be in, but that the cookie left out. */
export function coversPolicy(session: Session, policy: Policy): boolean {
  const checked = new Set(session.checked);
  return mentionedGroups(policy, session.provider).fingerprints.every((fingerprint) => checked.has(fingerprint));
}

/** Undefined for a cookie that is absent, forged, damaged or past its time. The salt is the cookie's name. */
export async function unseal<T>(
  schema: z.ZodType<T>,
  sealed: { token: string | undefined; secret: string; salt: string },
): Promise<T | undefined> {
  return schema.safeParse(await decode(sealed).catch(() => undefined)).data;
}

/** Past this many, one fingerprint stands for them all, and removing a group also sends people to their provider. */
const MAX_FINGERPRINTS = 100;

interface Mentioned {
  names: ReadonlySet<string>;
  fingerprints: string[];
}
const mentionedByPolicy = new WeakMap<Policy, Partial<Record<Provider, Mentioned>>>();

function mentionedGroups(policy: Policy, provider: Provider): Mentioned {
  const byProvider = mentionedByPolicy.get(policy) ?? {};
  mentionedByPolicy.set(policy, byProvider);
  return (byProvider[provider] ??= summarize([...claimGroupsOf(policy, provider)].sort()));
}

function summarize(names: string[]): Mentioned {
  const texts = names.length > MAX_FINGERPRINTS ? [JSON.stringify(names)] : names;
  const fingerprints = texts.map((text) => createHash("sha256").update(text).digest("base64url").slice(0, 8));
  return { names: new Set(names), fingerprints };
}
