import type { Provider } from "@/lib/policy/identity";
import type { LoginProvider, TokenIssuer } from "../login-provider";

const KEEP_MS = 10 * 60_000;
/** Anyone can post a logout token, so that must not make Tyto ask the provider more often than this. */
const MIN_INTERVAL_MS = 10_000;

/** Remembers the keys that each OpenID provider signs with. A failure to fetch them is remembered only briefly. */
export class SigningKeys {
  private readonly fetched = new Map<Provider, { at: number; hasFailed: boolean; issuer: Promise<TokenIssuer> }>();

  /** Pass `lacksKey` if a token names a key that the last answer did not have, since the provider may have added it. */
  of(
    provider: Provider,
    fetchIssuer: NonNullable<LoginProvider["fetchIssuer"]>,
    lacksKey = false,
  ): Promise<TokenIssuer> {
    const last = this.fetched.get(provider);
    if (last && Date.now() - last.at < (lacksKey || last.hasFailed ? MIN_INTERVAL_MS : KEEP_MS)) return last.issuer;
    const next = { at: Date.now(), hasFailed: false, issuer: fetchIssuer() };
    next.issuer.catch(() => (next.hasFailed = true));
    this.fetched.set(provider, next);
    return next.issuer;
  }
}
