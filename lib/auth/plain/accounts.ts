import { createHmac } from "node:crypto";
import type { LoginSettings } from "../login-provider";
import type { Person } from "../session";
import { AttemptLimiter } from "./attempt-limiter";
import { costOf, type Credential, passwordMatches, MAX_PASSWORD_LENGTH } from "./hashing";

const MAX_CHECKS_AT_ONCE = 8;

export type PasswordVerdict =
  | { ok: true; person: Person }
  /**
   * `account` is set only if the username exists. An unknown username must not be logged, since it may be a password
   * that was typed into the wrong field.
   */
  | { ok: false; code: "wrong-password" | "throttled"; account?: Person };

/**
 * Checks passwords for the accounts under `login.plain`, and throttles failed attempts. Each process counts attempts
 * separately.
 */
export class PlainAccounts {
  private readonly byName: Map<string, Credential>;
  private readonly oneOfEachCost: Map<string, Credential>;
  private readonly byAccount = new AttemptLimiter(10, 60_000);
  private readonly byAddress = new AttemptLimiter(30, 10_000);
  private checking = 0;

  constructor(private readonly login: LoginSettings) {
    const { credentials } = login.plain;
    this.byName = new Map(credentials.map((credential) => [credential.username, credential]));
    this.oneOfEachCost = new Map(credentials.map((credential) => [costOf(credential), credential]));
  }

  async check(username: string, password: string, address: string): Promise<PasswordVerdict> {
    const credential = this.byName.get(username);
    const account = credential && this.personOf(credential);
    if (!this.byAccount.allows(username) || !this.byAddress.allows(address) || this.checking >= MAX_CHECKS_AT_ONCE) {
      return { ok: false, code: "throttled", account };
    }
    const spend = (count: 1 | -1): void => {
      this.byAccount.spend(username, count);
      this.byAddress.spend(address, count);
    };
    // Count the attempt before checking the password, so that parallel attempts cannot get past the limit. If the
    // password turns out to be correct, the attempt is subtracted from the count again.
    spend(1);
    this.checking++;
    const isCorrect = await this.verify(password, credential).finally(() => this.checking--);
    if (!isCorrect || !account) return { ok: false, code: "wrong-password", account };
    spend(-1);
    return { ok: true, person: account };
  }

  hasAccount(username: string): boolean {
    return this.byName.has(username);
  }

  /**
   * Whether a login is still valid. Returns false if the account was removed, or its password changed, since the
   * sign-in.
   */
  stillHas({ name, id }: Pick<Person, "name" | "id">): boolean {
    const credential = this.byName.get(name);
    return credential !== undefined && this.personOf(credential).id === id;
  }

  /**
   * Checks a password against `own`, the account with the given username, if there is one. Accounts can have hashes of
   * different cost, so this always checks one hash of each cost, and uses other accounts as decoys. The time taken then
   * does not reveal whether the username exists.
   */
  private async verify(password: string, own: Credential | undefined): Promise<boolean> {
    if (password.length > MAX_PASSWORD_LENGTH) return false;
    let isCorrect = false;
    for (const [cost, decoy] of this.oneOfEachCost) {
      const isOwn = own !== undefined && costOf(own) === cost;
      const matched = await passwordMatches(password, isOwn ? own : decoy);
      if (matched && isOwn) isCorrect = true;
    }
    return isCorrect;
  }

  private personOf({ username, password, passwordHash }: Credential): Person {
    const id = createHmac("sha256", this.login.jwtSecret)
      .update(passwordHash || password)
      .digest("base64url");
    return { provider: "Plain", name: username, id: id.slice(0, 16), groups: [] };
  }
}
