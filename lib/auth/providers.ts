import { hasProvider } from "@/lib/config/login-mode";
import type { Config } from "@/lib/config/schema";
import type { LoginProvider } from "./login-provider";
import { oidcProvider } from "./oidc";

/** The enabled providers, in the order of the login page. */
export function providersOf(config: Config): LoginProvider[] {
  return hasProvider(config) ? [oidcProvider(config.login.oidc)] : [];
}
