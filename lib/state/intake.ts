import type { Logger } from "pino";
import { decodeEvent, type StoredEvent } from "./event-format";
import { type EventKind, MAX_EVENT_BYTES, MAX_EVENT_LIFETIME, type StateEvent } from "./events";
import type { StateKeys } from "./keys";
import type { StoredRecord } from "./state-log";

/**
 * How far an event's signed time may be from the time at which the broker appended it. A larger gap means that someone
 * wrote an old record again. The margin is for slow writes, and for clocks that differ.
 */
export const MAX_APPEND_GAP_MS = 5 * 60_000;
const PRUNE_EVERY_MS = 3_600_000;

export const VERDICTS = ["applied", "expired", "repeated", "mistimed", "unsigned", "unknown", "invalid"] as const;
export type Verdict = (typeof VERDICTS)[number];

interface Subscription {
  onlyEnds: boolean;
  /** Returns false if the event's data does not fit the schema of its kind. */
  deliver(event: StoredEvent): boolean;
}

/** Decides which records of the log are genuine events, and gives each of those to its handlers once. */
export class EventIntake {
  private readonly subscriptions = new Map<string, Subscription[]>();
  /** The expiry of each event that was accepted, by its id. After that time, a repeat is refused as expired. */
  private readonly accepted = new Map<string, number>();
  /** The record values of the accepted events that only end something, by the event's id. */
  private readonly endings = new Map<string, string>();
  /** The ids of those `endings` of which the log has no record that the first secret signed. */
  private endingsAtRisk = new Set<string>();
  private prunedAt = Date.now();

  constructor(
    private readonly keys: StateKeys,
    private readonly log: Logger,
  ) {}

  subscribe<Data>({ name, schema, onlyEnds }: EventKind<Data>, handler: (event: StateEvent<Data>) => void): void {
    const deliver = ({ id, at, expiresAt, data }: StoredEvent): boolean => {
      const parsed = schema.safeParse(data);
      if (parsed.success) handler({ id, at, expiresAt, data: parsed.data });
      return parsed.success;
    };
    this.subscriptions.set(name, [...(this.subscriptions.get(name) ?? []), { onlyEnds, deliver }]);
  }

  /** Judges the next record of the log, and applies it if it is valid. `id` is known only for a signed event. */
  take(record: StoredRecord): { verdict: Verdict; id?: string } {
    const signer = record.value.length <= MAX_EVENT_BYTES && this.keys.signerOf(record);
    if (!signer) return { verdict: "unsigned" };
    const event = decodeEvent(record.value);
    if (!event) return { verdict: "unknown" };

    const { id } = event;
    const subscriptions = this.subscriptions.get(event.kind) ?? [];
    const onlyEnds = subscriptions.some((each) => each.onlyEnds);
    if (signer === "first-secret") this.endingsAtRisk.delete(id);
    const refusal = this.refusalOf(event, onlyEnds ? undefined : record.appendedAt);
    if (refusal) return { verdict: refusal, id };

    this.accepted.set(id, event.expiresAt);
    if (onlyEnds) this.endings.set(id, record.value.toString());
    if (onlyEnds && signer !== "first-secret") this.endingsAtRisk.add(id);
    return { verdict: this.deliver(event, subscriptions), id };
  }

  /**
   * Call this when the log has lost records. The ids of accepted events are kept, so that none of them counts again if
   * someone writes it to the new log.
   */
  noteLoss(): void {
    this.endingsAtRisk = new Set(this.endings.keys());
  }

  /**
   * The record values that must be written again, so that what they ended stays ended for a replica that starts later
   * with the first secret alone.
   */
  *endingsToRewrite(): Generator<Buffer> {
    for (const id of this.endingsAtRisk) {
      const value = this.endings.get(id);
      if (value !== undefined && (this.accepted.get(id) ?? 0) > Date.now()) yield Buffer.from(value);
    }
  }

  /** Frees the memory of expired events. It is cheap to call often. */
  prune(): void {
    const now = Date.now();
    if (now - this.prunedAt < PRUNE_EVERY_MS) return;
    this.prunedAt = now;
    for (const [id, expiresAt] of this.accepted) {
      if (expiresAt > now) continue;
      for (const collection of [this.accepted, this.endings, this.endingsAtRisk]) collection.delete(id);
    }
  }

  private refusalOf({ id, at, expiresAt }: StoredEvent, appendedAt: number | undefined): Verdict | undefined {
    if (expiresAt <= Date.now()) return "expired";
    if (this.accepted.has(id)) return "repeated";
    if (expiresAt - at > MAX_EVENT_LIFETIME) return "invalid";
    return appendedAt !== undefined && Math.abs(appendedAt - at) > MAX_APPEND_GAP_MS ? "mistimed" : undefined;
  }

  private deliver(event: StoredEvent, subscriptions: readonly Subscription[]): Verdict {
    let verdict: Verdict = subscriptions.length > 0 ? "applied" : "unknown";
    for (const subscription of subscriptions) {
      try {
        if (!subscription.deliver(event)) verdict = "invalid";
      } catch (error) {
        // This is a bug. Stopping here would keep every replica from reading the sign-outs that follow the event.
        this.log.error({ err: error, kind: event.kind }, "an event of the shared state could not be applied");
        verdict = "invalid";
      }
    }
    return verdict;
  }
}
