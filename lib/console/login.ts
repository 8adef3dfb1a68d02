import { explainFailure, loginFailure } from "@/lib/auth/failure";
import { beginHandshake, finishHandshake, type Handshake } from "@/lib/auth/handshake";
import { describeOAuthError } from "@/lib/auth/provider-fetch";
import { providersOf } from "@/lib/auth/providers";
import { refusalCookie } from "@/lib/auth/refusal";
import { safeReturnTo, withReturnTo } from "@/lib/auth/return-to";
import { type Person, sessionOf, userOf } from "@/lib/auth/session";
import { accessFor } from "@/lib/policy/access";
import { chooseAccountCookie, redirectTo } from "./login-response";
import { currentRuntime } from "./runtime";

/** As long as next-auth's state cookie lasts. */
const SIGN_IN_SECONDS = 15 * 60;
/** Sealed, this stays well within the server's limit on headers. */
const MAX_SESSION_BYTES = 32 * 1024;

/** Sends the browser to the provider. */
export async function startLogin(request: Request, providerId: string): Promise<Response> {
  // The router's fetch cannot follow a redirect to another site. Any plain answer makes it load this address in full.
  if (request.headers.has("rsc")) return new Response(null, { headers: { "Cache-Control": "no-store" } });
  const handshake = handshakeFor(request, providerId);
  if (!handshake) return redirectTo("/login");
  const { cookies } = handshake;
  const returnTo = safeReturnTo(new URL(request.url).searchParams.get("returnTo"));
  try {
    const chooseAccount = cookies.read(request.headers, "choose-account") !== undefined;
    const { location, setCookies } = await beginHandshake(handshake, chooseAccount ? { prompt: "login" } : {});
    const remembered = cookies.write("return-to", Buffer.from(returnTo).toString("base64url"), SIGN_IN_SECONDS);
    return redirectTo(location, [...setCookies, remembered]);
  } catch (error) {
    return failed(error, providerId, returnTo);
  }
}

/** Takes the provider's answer: a login, a refusal or a failure. */
export async function finishLogin(request: Request, providerId: string): Promise<Response> {
  const handshake = handshakeFor(request, providerId);
  if (!handshake) return redirectTo("/login");
  const { cookies, login } = handshake;
  const { headers } = request;
  const returnTo = safeReturnTo(Buffer.from(cookies.read(headers, "return-to") ?? "", "base64url").toString());
  try {
    throwProviderError(new URL(request.url).searchParams);
    let refused: Person | undefined;
    const setCookies = await finishHandshake(handshake, request, (person) => {
      const session = admit(person);
      if (!session) refused = person;
      return session;
    });
    if (!refused) {
      return redirectTo(returnTo, [...setCookies, ...cookies.clear(headers, "return-to", "refusal", "choose-account")]);
    }
    const note = await refusalCookie(refused, cookies, login.jwtSecret);
    return redirectTo(withReturnTo("/login", returnTo), [...setCookies, note, chooseAccountCookie(cookies)]);
  } catch (error) {
    return failed(error, providerId, returnTo);
  }
}

function handshakeFor(request: Request, providerId: string): Handshake | undefined {
  const { config, auth } = currentRuntime();
  const provider = providersOf(config).find(({ id }) => id === providerId);
  const origin = auth.publicOrigin(request.headers);
  return provider && { provider, origin, login: config.login, cookies: auth.cookies };
}

function admit(person: Person): ReturnType<typeof sessionOf> | null {
  const runtime = currentRuntime();
  const policy = runtime.policy.current();
  const session = sessionOf(person, policy);
  if (Buffer.byteLength(JSON.stringify(session)) > MAX_SESSION_BYTES) {
    throw loginFailure("too-many-groups", `${person.name} is in ${session.groups.length} bound groups`);
  }
  const allowed = accessFor(policy, userOf(session)).hasAnyPermission;
  const who = { provider: person.provider, user: person.name };
  runtime.log.info(who, allowed ? "signed in" : "sign-in refused: no permission");
  return allowed ? session : null;
}

function throwProviderError(answer: URLSearchParams): void {
  const error = answer.get("error");
  if (!error) return;
  const down = error === "temporarily_unavailable" || error === "server_error";
  const code = error === "access_denied" ? "denied" : down ? "unreachable" : "refused";
  throw loginFailure(code, describeOAuthError(error, answer.get("error_description")));
}

function failed(error: unknown, provider: string, returnTo: string): Response {
  const { code, detail } = explainFailure(error);
  currentRuntime().log.warn({ provider, code, detail }, "sign-in failed");
  return redirectTo(withReturnTo("/login", returnTo, { error: code }));
}
