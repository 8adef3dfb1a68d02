import { StateLimitError } from "./errors";

const BURST = 1000;
const PER_SECOND = 20;

/**
 * Limits how fast one replica writes events, with a token bucket for each kind. The kinds do not share a bucket, so
 * that a flood of requests cannot keep anyone from signing out or revoking a grant.
 */
export class AppendRate {
  private readonly buckets = new Map<string, { tokens: number; at: number }>();

  spend(kind: string): void {
    const now = performance.now();
    const last = this.buckets.get(kind) ?? { tokens: BURST, at: now };
    const tokens = Math.min(BURST, last.tokens + (Math.max(0, now - last.at) / 1000) * PER_SECOND);
    if (tokens < 1) {
      throw new StateLimitError("rate", `Tyto records at most ${PER_SECOND} of these a second. Try again shortly.`);
    }
    this.buckets.set(kind, { tokens: tokens - 1, at: now });
  }
}
