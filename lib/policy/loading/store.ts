import type { Diagnostic } from "@/lib/policy/diagnostic";
import { withGrants } from "@/lib/policy/grants";
import type { PolicyResult } from "@/lib/policy/parse/parse-policy";
import { type Grant, type Policy, policyAt } from "@/lib/policy/policy";

const POLL_MS = 500;
/**
 * Policy files are reloaded only after they have stayed unchanged for this long. A half-written roles file can be valid
 * YAML that is cut off just before a permission's `excludes`, and would then grant too much.
 */
const SETTLE_MS = 2000;

export interface PolicySource {
  load(): PolicyResult;
  /** Returns a string that changes whenever the files may have changed. */
  version(): string;
}

interface GrantSource {
  /** Returns the same array for as long as the grants in force are the same. */
  grants(): readonly Grant[];
  /** Called as soon as new files are in force. */
  onReload(): void;
}

interface PolicyStatus {
  loadedAt: number;
  /** Set if the latest reload failed. The policy from `loadedAt` is then still in force. */
  error?: { at: number; diagnostics: Diagnostic[] };
}

/**
 * Holds the last policy that loaded without errors, and reloads the policy when its files change. The store polls the
 * files, because file system events miss swapped symbolic links and changes on network file systems.
 */
export class PolicyStore {
  private state: PolicyStatus = { loadedAt: Date.now() };
  private timer: NodeJS.Timeout | undefined;
  private grantSource: GrantSource | undefined;
  private derived: { from: Policy; grants: readonly Grant[]; policy: Policy } | undefined;

  constructor(private policy: Policy) {}

  /**
   * The policy in force: that of the files, without the bindings that have expired, and with the grants that last. It
   * is the same object until one of these changes, so it can be the key of a cache.
   */
  current(): Policy {
    this.policy = policyAt(this.policy, Date.now());
    const grants = this.grantSource?.grants();
    if (!grants) return this.policy;
    if (this.derived?.from !== this.policy || this.derived.grants !== grants) {
      this.derived = { from: this.policy, grants, policy: withGrants(this.policy, grants) };
    }
    return this.derived.policy;
  }

  followGrants(source: GrantSource): void {
    this.grantSource = source;
  }

  status(): PolicyStatus {
    return this.state;
  }

  /**
   * Starts polling the policy files. For `loadedVersion`, call `source.version()` before loading the first policy, not
   * after. Otherwise a change made during that load would be missed.
   */
  watch(source: PolicySource, loadedVersion: string, onReload: (result: PolicyResult) => void): void {
    let handled = loadedVersion;
    let seen = { version: loadedVersion, since: Date.now() };
    this.timer = setInterval(() => {
      const version = source.version();
      if (version !== seen.version) seen = { version, since: Date.now() };
      if (version === handled || Date.now() - seen.since < SETTLE_MS) return;

      const result = source.load();
      if (source.version() !== version) return;
      handled = version;
      this.apply(result);
      onReload(result);
    }, POLL_MS).unref();
  }

  close(): void {
    clearInterval(this.timer);
  }

  private apply({ policy, diagnostics }: PolicyResult): void {
    this.policy = policy ?? this.policy;
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    this.state = policy
      ? { loadedAt: Date.now() }
      : { loadedAt: this.state.loadedAt, error: { at: Date.now(), diagnostics: errors } };
    if (policy) this.grantSource?.onReload();
  }
}
