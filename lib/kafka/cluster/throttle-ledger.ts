import { randomUUID } from "node:crypto";
import { z } from "zod";
import { defineEvent, type EventKind, MAX_EVENT_LIFETIME } from "@/lib/state/events";
import type { SharedState } from "@/lib/state/shared-state";

/** With the longest topic names, this many changes take about two thirds of the largest event. */
const CHANGES_PER_EVENT = 1000;
/**
 * A replica throttles a move before it starts it. If it never says that it has finished, it is taken to have gone after
 * this long, plus a second for each broker whose rate it had to set.
 */
const SET_UP_MS = { base: 60_000, perBroker: 1000 };

const brokerIds = z.array(z.number());

/** The entries that Tyto adds to a topic's two lists of throttled replicas for one move, by the list's setting. */
const listChangeSchema = z.object({
  of: z.literal("lists"),
  move: z.object({ topic: z.string(), partition: z.number(), replicas: brokerIds, currentReplicas: brokerIds }),
  added: z.record(z.string(), z.array(z.string())),
});

/** A rate that Tyto sets on a broker, and the rates that it had before, by setting. An adopted rate has no value. */
const rateChangeSchema = z.object({
  of: z.literal("rate"),
  broker: z.number(),
  value: z.string().optional(),
  before: z.record(z.string(), z.string().nullable()),
});

export type ListChange = z.infer<typeof listChangeSchema>;
export type RateChange = z.infer<typeof rateChangeSchema>;
export type ThrottleChange = ListChange | RateChange;

const plannedSchema = z.object({
  cluster: z.string(),
  throttle: z.string(),
  setUpBy: z.number(),
  changes: z.array(
    z.object({ id: z.string(), change: z.discriminatedUnion("of", [listChangeSchema, rateChangeSchema]) }),
  ),
});
const PLANNED = defineEvent("throttle-planned", plannedSchema);
const SET_UP = defineEvent("throttle-set-up", z.object({ throttle: z.string() }));
const UNDONE = defineEvent("throttle-undone", z.object({ ids: z.array(z.string()) }), { onlyEnds: true });

/** A change to Kafka's settings that may have been made, and that Tyto has yet to undo. */
export interface LedgerEntry<Change extends ThrottleChange = ThrottleChange> {
  readonly id: string;
  readonly change: Change;
  /** The id that all the changes of one throttle share. */
  readonly throttle: string;
  /** Whether this process made the change, rather than another replica or an earlier process. */
  readonly isOwn: boolean;
  /** Until this time another replica may still be setting the throttle up, so the move may not have started yet. */
  setUpBy: number;
}

/**
 * What Tyto has to undo on one cluster when its moves end. With shared state, each change is written to the state topic
 * before it is made, so every replica knows it. Without, only this process does.
 */
export class ThrottleLedger {
  /** In the order in which the changes were made. */
  private readonly entries = new Map<string, LedgerEntry>();
  private readonly ownThrottles = new Set<string>();
  /** The ids of entries that this process has undone, but has not told the other replicas about yet. */
  private readonly untold: string[] = [];
  private readonly state: SharedState | undefined;
  /** Called when the state topic brings news of a throttle. */
  onNews = (): void => undefined;

  constructor(
    private readonly cluster: string,
    state?: SharedState,
  ) {
    this.state = state?.isConfigured ? state : undefined;
    this.state?.on(PLANNED, ({ data }) => this.add(data));
    this.state?.on(SET_UP, ({ data }) => {
      for (const entry of this.entries.values()) if (entry.throttle === data.throttle) entry.setUpBy = 0;
    });
    this.state?.on(UNDONE, ({ data }) => {
      if (data.ids.filter((id) => this.entries.delete(id)).length > 0) this.onNews();
    });
  }

  get isEmpty(): boolean {
    return this.entries.size === 0;
  }

  get hasUntold(): boolean {
    return this.untold.length > 0;
  }

  lists(): LedgerEntry<ListChange>[] {
    return [...this.entries.values()].filter((entry): entry is LedgerEntry<ListChange> => entry.change.of === "lists");
  }

  rates(): LedgerEntry<RateChange>[] {
    return [...this.entries.values()].filter((entry): entry is LedgerEntry<RateChange> => entry.change.of === "rate");
  }

  /** Learns what other replicas have done. Throws a `StateUnavailableError` if the state topic cannot be read. */
  async refresh(): Promise<void> {
    this.state?.requireCurrent();
    await this.state?.catchUp();
  }

  /** Records changes that are about to be made, and returns the throttle's id. If this throws, do not make them. */
  async plan(changes: readonly ThrottleChange[]): Promise<string> {
    const throttle = randomUUID();
    const setUpBy =
      Date.now() + SET_UP_MS.base + SET_UP_MS.perBroker * changes.filter(({ of }) => of === "rate").length;
    const numbered = changes.map((change, index) => ({ id: `${throttle}/${index}`, change }));
    this.ownThrottles.add(throttle);
    try {
      for (let from = 0; from < numbered.length; from += CHANGES_PER_EVENT) {
        const part = numbered.slice(from, from + CHANGES_PER_EVENT);
        const planned = { cluster: this.cluster, throttle, setUpBy, changes: part };
        if (this.state) await this.append(PLANNED, planned);
        else this.add(planned);
      }
    } finally {
      this.ownThrottles.delete(throttle);
    }
    return throttle;
  }

  /** Tells the other replicas that each move of this throttle has either started, or never will. */
  async noteSetUp(throttle: string): Promise<void> {
    await this.append(SET_UP, { throttle });
  }

  /** Forgets entries that have been undone. Call `tellUndone` afterwards. */
  remove(undone: readonly LedgerEntry[]): void {
    for (const { id } of undone) if (this.entries.delete(id) && this.state) this.untold.push(id);
  }

  async tellUndone(): Promise<void> {
    while (this.hasUntold) {
      const ids = this.untold.slice(0, CHANGES_PER_EVENT);
      await this.append(UNDONE, { ids });
      this.untold.splice(0, ids.length);
    }
  }

  private add({ cluster, throttle, setUpBy, changes }: z.infer<typeof plannedSchema>): void {
    if (cluster !== this.cluster) return;
    const isOwn = this.ownThrottles.has(throttle);
    for (const { id, change } of changes) {
      this.entries.set(id, { id, change, throttle, isOwn, setUpBy: isOwn ? 0 : setUpBy });
    }
    this.onNews();
  }

  private async append<Data>(kind: EventKind<Data>, data: Data): Promise<void> {
    await this.state?.append(kind, data, { expiresAt: Date.now() + MAX_EVENT_LIFETIME });
  }
}
