import type { Provider } from "@/lib/policy/identity";
import { keysOfIdentity, keysOfSubject } from "@/lib/policy/subject";
import type { LoginSession, OpenedSession } from "../session";
import { shortDigest } from "../sha256";

// A target is a key for a set of logins, such as all those of one person. An ending names targets, and applies to each
// login that has one of them. Targets are digests, so they have a fixed size and put no session id into the topic.

const targetOf = (...parts: string[]): string => shortDigest(JSON.stringify(parts));

/**
 * The one login that a cookie stands for. It comes from the cookie's content, because the same content can be written
 * in several ways.
 */
export function targetOfCookie({ provider, name, beganAt, jti = "" }: OpenedSession): string {
  return targetOf("cookie", provider, name, String(beganAt), jti);
}

/** The logins of one person. The name is matched as the same name in a role binding would be. */
export function targetsOfPerson(provider: Provider, name: string): string[] {
  return keysOfSubject({ kind: "user", provider, name }).map((key) => targetOf("person", key));
}

/** The logins that a provider's logout token names: those of the session `sid`, or else all those of the user `sub`. */
export function targetsOfProviderLogout(provider: Provider, { sid, sub }: { sid?: string; sub?: string }): string[] {
  if (sid === undefined) return sub === undefined ? [] : [targetOf("sub", provider, sub)];
  const session = targetOf("sid", provider, shortDigest(sid));
  // Cookies from release 0.1.0 record no session. Any of them may belong to the session that ended, so they end too.
  return sub === undefined ? [session] : [session, targetOf("sub-without-sid", provider, sub)];
}

/** The sets of logins that a login belongs to. */
export function targetsOfLogin({ provider, name, nameIsEmail, id, sub = id, sidDigest }: LoginSession): string[] {
  const keys = keysOfIdentity({ kind: "user", provider, name, nameIsEmail, groups: [] });
  const targets = keys.map((key) => targetOf("person", key));
  if (sidDigest !== undefined) targets.push(targetOf("sid", provider, sidDigest));
  if (sub !== undefined) targets.push(targetOf("sub", provider, sub));
  if (sub !== undefined && sidDigest === undefined) targets.push(targetOf("sub-without-sid", provider, sub));
  return targets;
}
