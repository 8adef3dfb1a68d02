import { pino } from "pino";
import { StateUnavailableError } from "@/lib/state/errors";
import { StateKeys } from "@/lib/state/keys";
import { SharedState } from "@/lib/state/shared-state";
import type { SignedRecord, StateLog, StoredRecord } from "@/lib/state/state-log";

export const TEST_STATE_SECRET = "a-secret-for-tests-0123456789abcdef";
const LONG_POLL_MS = 5000;

/**
 * A state topic in memory, for unit tests. Any number of replicas can share one:
 *
 *     const topic = new MemoryTopic();
 *     const state = topic.replica();
 *     state.on(KIND, handler);
 *     await state.start();
 */
export class MemoryTopic {
  records: StoredRecord[] = [];
  private isReachable = true;
  private readonly waiting = new Set<() => void>();

  replica({ secrets = [TEST_STATE_SECRET], name = "tyto-state" } = {}): SharedState {
    return new SharedState({ source: this.connect(), keys: new StateKeys(name, secrets) }, pino({ level: "silent" }));
  }

  /** Appends records as any Kafka client could. */
  write(...records: readonly SignedRecord[]): void {
    this.records.push(...records.map((record) => ({ ...record, appendedAt: Date.now() })));
    this.wake();
  }

  /** Starts or ends an outage. Replicas stay current until `performance.now()` has advanced by 30 seconds. */
  setReachable(isReachable: boolean): void {
    this.isReachable = isReachable;
    this.wake();
  }

  recreate(): void {
    this.records = [];
    this.wake();
  }

  connect(): StateLog {
    let known = this.records;
    let offset = 0;
    let isAtEnd = false;
    let isClosed = false;
    const requireReachable = (): void => {
      if (this.isReachable && !isClosed) return;
      isAtEnd = false;
      throw new StateUnavailableError("The broker is down.");
    };
    return {
      read: async () => {
        requireReachable();
        if (isAtEnd && known === this.records && offset === known.length) await this.nextChange();
        requireReachable();
        const followsLoss = known !== this.records;
        known = this.records;
        const records = known.slice(followsLoss ? 0 : offset);
        offset = known.length;
        isAtEnd = true;
        return { records, nextOffset: BigInt(offset), endedAt: performance.now(), followsLoss };
      },
      endOffset: () =>
        Promise.resolve()
          .then(requireReachable)
          .then(() => BigInt(this.records.length)),
      append: (records) =>
        Promise.resolve()
          .then(requireReachable)
          .then(() => this.write(...records)),
      close: () => {
        isClosed = true;
        this.wake();
      },
    };
  }

  private nextChange(): Promise<void> {
    return new Promise((resolve) => {
      const done = (): void => {
        clearTimeout(timer);
        this.waiting.delete(done);
        resolve();
      };
      const timer = setTimeout(done, LONG_POLL_MS).unref();
      this.waiting.add(done);
    });
  }

  private wake(): void {
    for (const done of this.waiting) done();
  }
}
