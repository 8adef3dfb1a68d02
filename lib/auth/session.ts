import { decode } from "next-auth/jwt";
import { z } from "zod";
import { BoundedCache } from "@/lib/cache/bounded-cache";
import { PROVIDERS } from "@/lib/policy/identity";
import type { Policy } from "@/lib/policy/policy";
import { markGroups } from "./group-marks";
import { sha256 } from "./sha256";

export const personSchema = z.object({
  provider: z.enum(PROVIDERS),
  name: z.string(),
  nameIsEmail: z.boolean().optional(),
  /**
   * The user's permanent id at the provider, used to find the user in the provider's lists of group members. For a
   * username-and-password account (the provider `Plain`), the id is a keyed hash of the configured password, so that
   * changing the password ends the login.
   */
  id: z.string().optional(),
  /** The ID token's `sub` claim, if it is not the same as `id`. A provider's logout token names a user by it. */
  sub: z.string().optional(),
  /** A digest of the ID token's `sid` claim, by which a logout token names one session at the provider. */
  sidDigest: z.string().optional(),
  displayName: z.string().optional(),
  /**
   * The groups that the provider sent at sign-in. Groups that Tyto fetches from the provider's directory API are not
   * stored here: they are looked up for each request.
   */
  groups: z.array(z.string()),
});
/** A user as the login provider described them at sign-in. */
export type Person = z.infer<typeof personSchema>;

/** The content of the login cookie. It has no roles: those are looked up in the current policy for each request. */
export const loginSessionSchema = personSchema.omit({ groups: true }).extend({
  beganAt: z.number(),
  /**
   * The user's groups, in the compact form that group-marks.ts describes. Undefined if Tyto does not take this
   * provider's groups from the claims sent at sign-in.
   */
  marks: z.object({ checked: z.array(z.string()), memberOf: z.string() }).optional(),
  /** The ids of the endings that came shortly before this login, and so do not end it. See logout/ended-logins.ts. */
  earlierEndings: z.array(z.string()).optional(),
});
export type LoginSession = z.infer<typeof loginSessionSchema>;

export function sessionOf({ groups, ...names }: Person, policy: Policy, usesClaims: boolean): LoginSession {
  return { ...names, beganAt: Date.now(), ...(usesClaims && { marks: markGroups(groups, policy, names.provider) }) };
}

/**
 * Decrypts and validates a cookie. Returns undefined if it is missing, forged, damaged or expired. `salt` must be the
 * cookie's name.
 */
export async function unseal<T>(
  schema: z.ZodType<T>,
  sealed: { token: string | undefined; secret: string; salt: string },
): Promise<T | undefined> {
  // The cookie is untrusted input, and `decode` throws many kinds of error for a bad one. All of them mean "not valid".
  return schema.safeParse(await decode(sealed).catch(() => undefined)).data;
}

/** Enough for about 10,000 ordinary login cookies. */
const MAX_REMEMBERED_CHARACTERS = 4_000_000;
/** next-auth adds `exp`, when the encrypted token expires, in epoch seconds, and `jti`, a random id. */
const sealedSessionSchema = loginSessionSchema.extend({
  exp: z.number().default(Infinity),
  jti: z.string().optional(),
});

/** A login as it was read from a cookie. Whatever the settings, it is over at `expiresAt` (epoch milliseconds). */
export type OpenedSession = LoginSession & { jti?: string; expiresAt: number };

/**
 * Decrypts login cookies, and remembers the results, because decrypting costs more than answering most requests. Only
 * the cookie's content is remembered. Whether the login is still valid, and what it allows, is decided for each request.
 */
export class SessionOpener {
  private readonly opened = new BoundedCache<z.infer<typeof sealedSessionSchema>>(MAX_REMEMBERED_CHARACTERS);

  constructor(
    private readonly secret: string,
    private readonly cookieName: string,
  ) {}

  async open(token: string): Promise<OpenedSession | undefined> {
    // The key is a hash, so that the cache holds no usable cookie.
    const key = sha256(token).toString("base64");
    let sealed = this.opened.get(key);
    if (!sealed) {
      sealed = await unseal(sealedSessionSchema, { token, secret: this.secret, salt: this.cookieName });
      if (!sealed) return undefined;
      this.opened.set(key, sealed, token.length);
    }
    const { exp, ...session } = sealed;
    const expiresAt = exp * 1000;
    return Date.now() < expiresAt ? { ...session, expiresAt } : undefined;
  }
}
