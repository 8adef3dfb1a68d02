import { fetchJson } from "@/lib/http/fetch-json";
import { SaslError } from "./mechanism";
import type { TokenSource } from "./oauth-bearer";

const LIMITS = { name: "the token endpoint", timeoutMs: 5000, maxAnswerMegabytes: 0.25 };
/**
 * A token is replaced once this fraction of its lifetime has passed. Connections re-authenticate later than that, so
 * they get the new token instead of the token that is about to expire.
 */
const RENEW_AT_SHARE = 0.75;
const DEFAULT_LIFETIME_MS = 60_000;
/** After a failed token request, wait this long before the next. Otherwise every new connection would retry it. */
const RETRY_DELAY_MS = 2000;

interface Client {
  tokenEndpoint: string;
  clientId: string;
  clientSecret: string;
  scope: string;
}

interface TokenResponse {
  status: number;
  body: { access_token?: unknown; expires_in?: unknown; error?: unknown };
}

/**
 * Gets tokens with OAuth 2's client credentials grant, and caches them. If a renewal fails, the current token stays in
 * use until it expires.
 */
export function clientCredentials(client: Client): TokenSource {
  let current: { token: string; expiresAt: number } | undefined;
  let latest: Promise<string> | undefined;
  let renewAt = 0;

  async function renew(): Promise<string> {
    const requestedAt = Date.now();
    // Start no second token request while this request is in flight. Other callers share its result.
    renewAt = Infinity;
    try {
      const { token, lifetimeMs } = await requestToken(client);
      current = { token, expiresAt: requestedAt + lifetimeMs };
      renewAt = requestedAt + lifetimeMs * RENEW_AT_SHARE;
      return token;
    } catch (error) {
      renewAt = Date.now() + RETRY_DELAY_MS;
      if (current && Date.now() < current.expiresAt) return current.token;
      throw error;
    }
  }

  return () => {
    if (!latest || Date.now() >= renewAt) latest = renew();
    return latest;
  };
}

async function requestToken({
  tokenEndpoint,
  clientId,
  clientSecret,
  scope,
}: Client): Promise<{ token: string; lifetimeMs: number }> {
  const grant = { grant_type: "client_credentials", ...(scope && { scope }) };
  const basic = Buffer.from([clientId, clientSecret].map(encodeURIComponent).join(":")).toString("base64");
  let { status, body } = await post(tokenEndpoint, grant, { authorization: `Basic ${basic}` });
  // Some providers reject HTTP Basic authentication, and accept the client secret only in the form body.
  if (status === 400 || status === 401) {
    ({ status, body } = await post(tokenEndpoint, { ...grant, client_id: clientId, client_secret: clientSecret }));
  }
  const { access_token: token, expires_in: seconds, error } = body;
  if (status !== 200 || typeof token !== "string") {
    // Quote only what looks like an OAuth error code. Other text in the response might echo the client secret.
    const code = typeof error === "string" && /^[a-z]+_[a-z_]{1,30}$/.test(error) ? error : "no token";
    throw new SaslError(`the token endpoint answered ${status} (${code}); check the settings under sasl.oauth`);
  }
  return { token, lifetimeMs: Number(seconds) > 0 ? Number(seconds) * 1000 : DEFAULT_LIFETIME_MS };
}

async function post(url: string, form: Record<string, string>, headers = {}): Promise<TokenResponse> {
  const { status, body } = await fetchJson(url, { method: "POST", headers, body: new URLSearchParams(form) }, LIMITS);
  return { status, body: { ...(body as object) } };
}
