import { z } from "zod";
import type { Config } from "@/lib/config/schema";
import { loginFailure } from "./failure";
import type { Claims, LoginProvider, ProviderConnection } from "./login-provider";
import { askProvider, requireTls } from "./provider-fetch";
import type { Person } from "./session";

type Settings = Config["login"]["oidc"];

const DISCOVERY_PATH = "/.well-known/openid-configuration";
const MAX_NAME_LENGTH = 320;

const discoverySchema = z.looseObject({
  issuer: z.string(),
  authorization_endpoint: z.url(),
  token_endpoint: z.url(),
  userinfo_endpoint: z.url(),
  scopes_supported: z.array(z.string()).optional(),
  token_endpoint_auth_methods_supported: z.array(z.string()).optional(),
});
type Discovery = z.infer<typeof discoverySchema>;

export function oidcProvider(settings: Settings): LoginProvider {
  return { id: "oidc", provider: "OIDC", displayName: settings.displayName, connect: () => connect(settings) };
}

async function connect(settings: Settings): Promise<ProviderConnection> {
  const discovery = await discover(settings.issuerUrl);
  const methods = discovery.token_endpoint_auth_methods_supported;
  const method = !methods || methods.includes("client_secret_basic") ? "client_secret_basic" : "client_secret_post";
  // Providers refuse a scope that they do not know, and some send groups only for this one.
  const usualScopes = ["profile", "email", ...(discovery.scopes_supported?.includes("groups") ? ["groups"] : [])];
  return {
    options: {
      id: "oidc",
      name: settings.displayName,
      type: "oidc",
      issuer: discovery.issuer,
      clientId: settings.clientId,
      clientSecret: settings.clientSecret,
      client: { token_endpoint_auth_method: method },
      checks: ["pkce", "state", "nonce"],
    },
    scopes: [...new Set(["openid", ...(settings.scopes.length > 0 ? settings.scopes : usualScopes)])],
    ask: async (address, init) => (address.endsWith(DISCOVERY_PATH) ? discovery : askProvider(address, init)),
    describe: async (idToken, accessToken) =>
      personOf(await completeClaims(idToken, accessToken, discovery, settings), settings),
  };
}

async function discover(issuerUrl: string): Promise<Discovery> {
  const trimmed = (url: string): string => url.replace(/\/$/, "");
  const address = trimmed(issuerUrl) + DISCOVERY_PATH;
  const { data, error } = discoverySchema.safeParse(await askProvider(address));
  if (!data) throw loginFailure("misconfigured", `${address} has no valid ${error.issues[0]?.path.join(".")}`);
  if (trimmed(data.issuer) !== trimmed(issuerUrl)) {
    throw loginFailure("misconfigured", `login.oidc.issuerUrl is ${issuerUrl}, but the provider says ${data.issuer}`);
  }
  [data.authorization_endpoint, data.token_endpoint, data.userinfo_endpoint].forEach(requireTls);
  return data;
}

/** In the code flow a provider may leave everything but `sub` out of the ID token. */
async function completeClaims(
  idToken: Claims,
  accessToken: string,
  discovery: Discovery,
  { userIdentifyingClaimKey, groupsClaimKey }: Settings,
): Promise<Claims> {
  if ([userIdentifyingClaimKey, groupsClaimKey].every((key) => claim(idToken, key) !== undefined)) return idToken;
  const headers = { Authorization: `Bearer ${accessToken}`, Accept: "application/json" };
  const userinfo = await askProvider(discovery.userinfo_endpoint, { headers });
  if (userinfo.sub !== idToken.sub) throw loginFailure("no-identity", "userinfo and the ID token differ in `sub`");
  return { ...userinfo, ...Object.fromEntries(Object.entries(idToken).filter(([, value]) => value !== null)) };
}

function personOf(claims: Claims, { userIdentifyingClaimKey: nameKey, groupsClaimKey }: Settings): Person {
  const name = textOf(claim(claims, nameKey));
  if (!name || name.length > MAX_NAME_LENGTH) {
    const sent = Object.keys(claims).join(", ");
    throw loginFailure("no-identity", `no usable "${nameKey}" (login.oidc.userIdentifyingClaimKey) among: ${sent}`);
  }
  if (nameKey === "email" && String(claims.email_verified) === "false") {
    throw loginFailure("no-identity", `the provider has not verified the e-mail address ${name}`);
  }
  const displayName = [claims.name, claims.preferred_username, claims.email].map(textOf).find(Boolean);
  const groups = [claim(claims, groupsClaimKey)].flat().flatMap((group) => textOf(group) ?? []);
  return { provider: "OIDC", name, displayName: displayName?.slice(0, 100), groups: [...new Set(groups)] };
}

/** A key is first taken whole (`https://example.com/groups`), then as a path (`realm_access.roles`). */
function claim(claims: Claims, key: string): unknown {
  const field = (from: unknown, name: string): unknown =>
    from && typeof from === "object" && Object.hasOwn(from, name) ? (from as Claims)[name] : undefined;
  return field(claims, key) ?? key.split(".").reduce(field, claims) ?? undefined;
}

/** A number past 2^53 has lost digits in parsing, and could name someone else. */
function textOf(value: unknown): string | undefined {
  return typeof value === "string" || Number.isSafeInteger(value) ? String(value) : undefined;
}
