import type { Failure } from "@/lib/kafka/failure";
import { isPassing } from "@/lib/kafka/protocol/errors";

/** Long enough for Kafka to notice a dead broker (9 s by default) and elect other leaders. */
const FAILOVER_MS = 20_000;

/** How long a search waits out trouble. All its partitions share one clock, or their waits would add up. */
export class Patience {
  private outage: { since: number; failure: Failure } | undefined;

  get waitingFor(): string | undefined {
    return this.outage && Date.now() - this.outage.since <= FAILOVER_MS ? this.outage.failure.message : undefined;
  }

  allowsRetryAfter(failure: Failure): boolean {
    if (!isPassing(failure)) return false;
    this.outage = { since: this.outage?.since ?? Date.now(), failure };
    return this.waitingFor !== undefined;
  }

  recovered(): void {
    this.outage = undefined;
  }
}
