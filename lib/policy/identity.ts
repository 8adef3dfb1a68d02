export const PROVIDERS = ["Google", "GitHub", "Okta", "OIDC", "Keycloak", "AzureAD", "Plain"] as const;
export type Provider = (typeof PROVIDERS)[number];

export interface GroupName {
  name: string;
  /** GitHub teams only. */
  organization?: string;
}

/** Who is asking. A user's groups always belong to the user's own provider. */
export type Identity =
  | {
      kind: "user";
      provider: Provider;
      name: string;
      /** The name came from an e-mail claim, so its letter case does not count. That of a `sub` does. */
      nameIsEmail?: boolean;
      /** The provider's permanent id, on which directories join. */
      id?: string;
      displayName?: string;
      groups: readonly GroupName[];
    }
  | { kind: "serviceAccount"; name: string }
  /** Whoever holds just this role: the visitor when no login is configured, and `--role` on the command line. */
  | { kind: "role"; name: string };

export type User = Extract<Identity, { kind: "user" }>;

/** The same for all of one caller's requests, and for no one else's. */
export function callerKey(identity: Identity): string {
  return JSON.stringify([identity.kind === "user" ? identity.provider : identity.kind, identity.name]);
}
