import type { Logger } from "pino";
import { groupBy, without } from "@/lib/collections/lists";
import { Semaphore } from "@/lib/concurrency/semaphore";
import type { BrokerPool } from "@/lib/kafka/client/broker-pool";
import { attempt, valueOrThrow } from "@/lib/kafka/client/failure";
import { readBack } from "@/lib/kafka/client/read-back";
import { ErrorCode } from "@/lib/kafka/protocol/errors";
import { involves, type Move, nameOf, receiversOf, topicsOf } from "@/lib/reassign/assignment";
import { readMetadata } from "./metadata";
import {
  entriesFor,
  entriesIn,
  isMalformedList,
  REPLICA_LIST_SETTINGS,
  RATE_SETTINGS,
  readReplicaLists,
  readRates,
} from "./reassign-throttle";
import { readMoves } from "./reassignments";
import { changeSettings, type SettingChange } from "./settings";
import type { LedgerEntry, ListChange, RateChange, ThrottleLedger } from "./throttle-ledger";

const POLL_MS = 1000;
const RETRY_MS = 10_000;
/**
 * How long a replica leaves another replica's ended throttle alone, so that the two do not rewrite the same list at
 * once. The random part keeps the remaining replicas apart too.
 */
const TAKE_OVER_MS = { least: 3000, random: 4000 };

/**
 * Sets replication throttles for reassignments, and removes them when the reassignments end, even if nobody has a Tyto
 * page open. Its ledger holds the values that were set and the values that were there before. It polls Kafka only while
 * the ledger has a throttle to remove.
 */
export class ThrottleManager {
  /** Whether the last attempt to check or remove a throttle failed. */
  private failing = false;
  private lastChangeAt = -Infinity;
  /** When this replica first found that another replica's entry could be undone. */
  private endedAt = new Map<LedgerEntry, number>();
  private readonly takeOverMs = TAKE_OVER_MS.least + Math.random() * TAKE_OVER_MS.random;
  private readonly lock = new Semaphore(1);
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly pool: BrokerPool,
    private readonly ledger: ThrottleLedger,
    private readonly log: Logger,
  ) {
    ledger.onNews = () => {
      this.lastChangeAt = Date.now();
      if (!this.timer) this.schedule();
    };
  }

  /** Whether Tyto has set a throttle that it has yet to remove. */
  get hasThrottles(): boolean {
    return !this.ledger.isEmpty;
  }

  /**
   * Whether throttle settings that were read from Kafka at `time` may belong to this manager, which has removed them
   * since or will remove them. If so, the caller should not report them as left over from a finished reassignment.
   */
  mayOwnThrottleSeenAt(time: number): boolean {
    return !this.failing && (this.hasThrottles || this.lastChangeAt >= time);
  }

  /**
   * Sets the replication throttle for these moves on the online brokers, and then calls `start` to start the moves. If
   * a move does not start, its throttle is removed at once. Call this inside `runExclusive`. Otherwise the background
   * clean-up could take a move that has not started yet for a finished move, and remove its throttle.
   */
  async throttle<Result>(moves: Move[], online: number[], rate: number, start: () => Promise<Result>): Promise<Result> {
    await this.ledger.refresh();
    // Remove what has ended without waiting for the replica that set it, or this move would come to rely on it.
    await this.cleanUp(0);
    const copying = moves.filter((move) => receiversOf(move).length > 0);
    const { additions, settings } = await this.planLists(copying);
    const rates: RateChange[] = [];
    for (const broker of online.filter((id) => copying.some((move) => involves(move, id)))) {
      const before = this.ratesOn(broker)[0]?.change.before ?? Object.fromEntries(await readRates(this.pool, broker));
      rates.push({ of: "rate", broker, value: String(rate), before });
    }
    const throttle = await this.ledger.plan([...additions, ...rates]);
    try {
      await this.changeLists(settings);
      for (const { broker, value } of rates) {
        await this.changeRates(broker, new Map(RATE_SETTINGS.map((name) => [name, value])));
      }
      return await start();
    } finally {
      await this.noteSetUp(throttle);
      await this.cleanUp();
    }
  }

  /**
   * Takes over the throttles of running moves, so that this manager removes them when the moves end. These throttles
   * were set by another tool, or by a Tyto process that shares no state with this one. Without the takeover, if a user
   * changed the rate, the clean-up would restore the earlier rate instead of removing it. Call this in `runExclusive`.
   */
  async adopt(moves: Move[], online: number[]): Promise<void> {
    await this.ledger.refresh();
    const managed = new Set(this.ledger.lists().map(({ change }) => nameOf(change.move)));
    const adopted: ListChange[] = [];
    const found = await readReplicaLists(this.pool, topicsOf(moves));
    for (const move of moves.filter((each) => !managed.has(nameOf(each)))) {
      const added = entriesFor(move);
      const listed = (name: (typeof REPLICA_LIST_SETTINGS)[number]): string[] =>
        entriesIn(found.get(move.topic)?.value?.get(name));
      if (!REPLICA_LIST_SETTINGS.every((name) => added[name].every((entry) => listed(name).includes(entry)))) continue;
      adopted.push({ of: "lists", move, added });
    }
    if (adopted.length === 0) return;
    const rates = online
      .filter((id) => adopted.some(({ move }) => involves(move, id)) && this.ratesOn(id).length === 0)
      .map((broker): RateChange => ({ of: "rate", broker, before: {} }));
    await this.noteSetUp(await this.ledger.plan([...adopted, ...rates]));
  }

  /** Removes the throttle of every move that has ended. It never rejects: failures are logged and retried later. */
  release(): Promise<void> {
    return this.runExclusive(() => this.cleanUp());
  }

  /** Runs `work` after all earlier calls have finished, so that changes to moves and throttles never overlap. */
  runExclusive<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.lock.run(work);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  private ratesOn(broker: number): LedgerEntry<RateChange>[] {
    return this.ledger.rates().filter(({ change }) => change.broker === broker);
  }

  /** A failure must not hide that the moves have started. It only makes other replicas wait longer to take over. */
  private noteSetUp(throttle: string): Promise<void> {
    return this.ledger.noteSetUp(throttle).catch((error: Error) => {
      this.log.warn(`Other replicas could not be told that a throttled move has started: ${error.message}`);
    });
  }

  private async planLists(moves: Move[]): Promise<{ additions: ListChange[]; settings: SettingChange[] }> {
    const found = await readReplicaLists(this.pool, topicsOf(moves));
    const additions: ListChange[] = [];
    const settings: SettingChange[] = [];
    for (const [topic, ofTopic] of groupBy(moves, ({ topic }) => topic)) {
      const lists = valueOrThrow(found.get(topic) ?? { value: new Map<string, null>() });
      const throttled = ofTopic.map((move): ListChange => ({ of: "lists", move, added: {} }));
      for (const name of REPLICA_LIST_SETTINGS) {
        const listed = new Set(entriesIn(lists.get(name)));
        const coversAll = listed.has("*");
        for (const { move, added } of throttled) {
          added[name] = coversAll ? [] : entriesFor(move)[name].filter((each) => !listed.has(each));
        }
        const ours = throttled.flatMap(({ added }) => added[name] ?? []);
        if (ours.length > 0 || isMalformedList(lists.get(name))) {
          settings.push(listChange(topic, name, [...listed, ...ours]));
        }
      }
      additions.push(...throttled);
    }
    return { additions, settings };
  }

  private schedule(): void {
    clearTimeout(this.timer);
    const hasWork = !this.closed && (this.hasThrottles || this.ledger.hasUntold);
    this.timer = hasWork ? setTimeout(() => void this.release(), this.failing ? RETRY_MS : POLL_MS).unref() : undefined;
  }

  private async cleanUp(takeOverMs = this.takeOverMs): Promise<void> {
    let failing = false;
    // This runs on a timer, with no caller to throw to, so every error is logged and the step is tried again later.
    const retry = (error: Error): void => {
      failing = true;
      this.log.warn(`A reassignment's throttle cannot be checked or removed yet: ${error.message}`);
    };
    if (this.hasThrottles && !this.closed) {
      await this.undoEnded(takeOverMs, retry);
      this.lastChangeAt = Date.now();
    }
    if (!this.closed) await this.ledger.tellUndone().catch(retry);
    this.failing = failing;
    this.schedule();
  }

  private async undoEnded(takeOverMs: number, retry: (error: Error) => void): Promise<void> {
    // With no page open, nothing else would tell the pool that a broker is back or that the controller has changed. A
    // replica that has only heard of a throttle may not know the brokers at all.
    if (this.failing || !this.pool.knowsBrokers) await readMetadata(this.pool, []).catch(retry);
    const isUpToDate = await this.ledger.refresh().then(() => true, retry);

    // Look at the ledger before the moves. In the other order, a move that starts in between would seem to have ended.
    const [lists, rates] = [this.ledger.lists(), this.ledger.rates()];
    const starting = new Set<LedgerEntry>([...lists, ...rates].filter(({ setUpBy }) => setUpBy > Date.now()));
    const moves = await readMoves(this.pool).catch(retry);
    if (!moves) return;
    const running = new Set(moves.map(nameOf));
    const isLive = (entry: LedgerEntry<ListChange>): boolean =>
      starting.has(entry) || running.has(nameOf(entry.change.move));
    const live = lists.filter(isLive);
    const endedLists = lists.filter((entry) => !isLive(entry));
    const idleBrokers = [...groupBy(rates, ({ change }) => change.broker)].filter(
      ([broker, entries]) =>
        !entries.some((entry) => starting.has(entry)) && !live.some(({ change }) => involves(change.move, broker)),
    );

    const now = Date.now();
    const ended = [...endedLists, ...idleBrokers.flatMap(([, entries]) => entries)];
    this.endedAt = new Map(ended.map((entry) => [entry, this.endedAt.get(entry) ?? now]));
    // Without the state topic, this replica cannot know whether another replica's entry has been undone already.
    const isDue = (entry: LedgerEntry): boolean =>
      entry.isOwn || (isUpToDate === true && now - (this.endedAt.get(entry) ?? now) >= takeOverMs);

    // Handle each broker's failure separately, so that a broker that is down does not leave the others throttled.
    for (const [broker, entries] of idleBrokers) {
      if (entries.some(isDue)) await this.restoreRate(broker, entries).catch(retry);
    }
    await this.removeFromLists(endedLists.filter(isDue)).catch(retry);
  }

  /**
   * Restores the replication throttle rates that the broker had before Tyto changed them. A rate that someone else has
   * changed in the meantime is left alone. Failed attempts count as Tyto's too, because Kafka may have applied a request
   * whose response was lost.
   */
  private async restoreRate(broker: number, entries: LedgerEntry<RateChange>[]): Promise<void> {
    const ours = entries.map(({ change }) => change.value);
    const before = entries[0]?.change.before;
    const stillOurs = [...(await readRates(this.pool, broker))].filter(([, now]) => now === null || ours.includes(now));
    // Another replica has begun to throttle this broker in the meantime.
    if (this.ratesOn(broker).some((entry) => !entries.includes(entry))) return;
    await this.changeRates(broker, new Map(stillOurs.map(([name]) => [name, before?.[name] ?? undefined])));
    this.ledger.remove(entries);
  }

  private async removeFromLists(ended: LedgerEntry<ListChange>[]): Promise<void> {
    const byTopic = groupBy(ended, ({ change }) => change.move.topic);
    const changes: SettingChange[] = [];
    for (const [topic, result] of await readReplicaLists(this.pool, [...byTopic.keys()])) {
      if (result.failure?.code === ErrorCode.unknownTopicOrPartition) continue;
      for (const [name, list] of valueOrThrow(result)) {
        const added = byTopic.get(topic)?.flatMap(({ change }) => change.added[name] ?? []) ?? [];
        const listed = entriesIn(list);
        const kept = without(listed, added);
        if (kept.length < listed.length) changes.push(listChange(topic, name, kept));
      }
    }
    await this.changeLists(changes);
    this.ledger.remove(ended);
  }

  // The next two methods wait until the broker reports the change. Otherwise the next step could read the old values.

  private async changeRates(broker: number, rates: Map<string, string | undefined>): Promise<void> {
    const resource = { type: "broker", name: String(broker) } as const;
    const changes = [...rates].map(([name, value]): SettingChange => {
      return { resource, name, value, operation: value === undefined ? "delete" : "set" };
    });
    await changeSettings(this.pool, changes, false);
    await readBack(
      () => readRates(this.pool, broker),
      (now) => changes.every(({ name, value }) => now.get(name) === value || (!!value && now.get(name) === null)),
    );
  }

  private async changeLists(changes: SettingChange[]): Promise<void> {
    await changeSettings(this.pool, changes, false);
    await readBack(
      () => attempt(readReplicaLists(this.pool, [...new Set(changes.map(({ resource }) => resource.name))])),
      (now) => changes.every(({ resource, name, value }) => now.value?.get(resource.name)?.value?.get(name) === value),
    );
  }
}

/**
 * Builds a change that replaces a topic's whole list of throttled replicas. Kafka's APPEND operation would be safe
 * against concurrent writers, but is avoided on purpose: if the topic has no such list yet, APPEND fails in Kafka 2.4,
 * and stores a malformed list in Kafka 2.8.
 */
function listChange(topic: string, name: string, entries: string[]): SettingChange {
  const resource = { type: "topic", name: topic } as const;
  if (entries.length === 0) return { resource, name, operation: "delete" };
  return { resource, name, operation: "set", value: entries.includes("*") ? "*" : entries.join() };
}
