import type { OAuthConfig } from "next-auth/providers";
import type { Provider } from "@/lib/policy/identity";
import type { Person } from "./session";

export type Claims = Record<string, unknown>;

/** One way to sign in. */
export interface LoginProvider {
  /** The last segment of `/login/callbacks/{id}`. */
  id: string;
  /** The word that bindings use for it. */
  provider: Provider;
  displayName: string;
  /** Called for each leg of a sign-in, so that a provider that was down at start works once it is back. */
  connect(): Promise<ProviderConnection>;
}

export interface ProviderConnection {
  options: OAuthConfig<Claims>;
  scopes: string[];
  /** Makes next-auth's requests to the provider. */
  ask: (address: string, init?: RequestInit) => Promise<unknown>;
  describe: (profile: Claims, accessToken: string) => Promise<Person>;
}
