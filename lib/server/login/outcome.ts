import { explainFailure } from "@/lib/auth/failure";
import { refusalCookie } from "@/lib/auth/refusal";
import { withReturnTo } from "@/lib/auth/return-to";
import type { LoginSession, Person } from "@/lib/auth/session";
import { currentRuntime } from "@/lib/gate/runtime";
import type { Provider, User } from "@/lib/policy/identity";
import { maySignIn } from "@/lib/policy/sign-in";
import { chooseAccountCookie, redirectTo } from "./redirect";

// This file builds the redirect that ends a sign-in, with any provider. There are three outcomes: the user is signed
// in, the user is refused for having no permission, or the sign-in failed.

/**
 * Logs and audits a sign-in. Returns the content for the login cookie, or null if the user has no permission at all.
 */
export function sessionIfAllowed(person: Person): LoginSession | null {
  const { auth, audit, log, policy: policySource } = currentRuntime();
  const policy = policySource.current();
  const session = auth.newSession(person, policy);
  const who = auth.userOf({ ...person, groups: auth.claimGroupsIn(session, policy) ?? [] });
  const allowed = maySignIn(policy, who);
  auth.noteSignIn(person, policy, { at: session.beganAt, isAdmitted: allowed });
  log.info({ provider: person.provider, user: person.name }, allowed ? "signed in" : "sign-in refused: no permission");
  audit.note({
    event: "login",
    who,
    ...(allowed ? { outcome: "success" } : { outcome: "denied", reason: "no permission" }),
  });
  return allowed ? session : null;
}

export function redirectSignedIn(headers: Headers, returnTo: string, setCookies: string[]): Response {
  const spent = currentRuntime().auth.cookies.clear(headers, "return-to", "refusal", "choose-account");
  return redirectTo(returnTo, [...setCookies, ...spent]);
}

export async function redirectRefused(person: Person, returnTo: string, setCookies: string[]): Promise<Response> {
  const { auth, config } = currentRuntime();
  const note = await refusalCookie(person, auth.cookies, config.login.jwtSecret);
  return redirectTo(withReturnTo("/login", returnTo), [...setCookies, note, chooseAccountCookie(auth.cookies)]);
}

/**
 * Redirects to the login page after a failed sign-in. It accepts any error, because next-auth wraps our errors and also
 * throws its own. The cause is logged, and the login page gets only a short error code.
 */
export function redirectFailed(
  error: unknown,
  attempt: { provider: Provider; returnTo: string; who?: User },
): Response {
  const { provider, returnTo, who } = attempt;
  const { audit, log } = currentRuntime();
  const { code, detail } = explainFailure(error);
  log.warn({ provider, user: who?.name, code, detail }, "sign-in failed");
  audit.note({ event: "login", outcome: "failure", who, reason: `${provider}: ${code}` });
  return redirectTo(withReturnTo("/login", returnTo, { error: code }));
}
