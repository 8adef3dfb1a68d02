import type { Config } from "./schema";

export function hasProvider({ login }: Config): boolean {
  return login.enabled !== false && login.oidc.enabled;
}

/** False in the mode where every visitor is given one role. */
export function hasLogin(config: Config): boolean {
  return hasProvider(config) || config.login.serviceAccounts.length > 0;
}

/** Undefined means every interface, which is Kowl's default, and Tyto's once there is a login. */
export function listenAddressOf(config: Config): string | undefined {
  return config.server.listenAddress.replace(/^\[(.*)\]$/, "$1") || (hasLogin(config) ? undefined : "127.0.0.1");
}
