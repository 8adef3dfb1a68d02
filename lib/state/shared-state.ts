import { randomUUID } from "node:crypto";
import type { Logger } from "pino";
import { AppendRate } from "./append-rate";
import { StateLimitError, StateUnavailableError, UnsuitableTopicError } from "./errors";
import { encodeEvent } from "./event-format";
import { type EventKind, MAX_EVENT_BYTES, MAX_EVENT_LIFETIME, type StateEvent } from "./events";
import { LogFollower } from "./follower";
import { EventIntake, MAX_APPEND_GAP_MS, type Verdict } from "./intake";
import type { StateKeys } from "./keys";
import type { LogPage, SignedRecord, StateLog } from "./state-log";

const NOT_CONFIGURED = "This needs a topic for shared state, and business.state is not configured.";
const MAX_REWRITE_BYTES = 64 * 1024;
const SUSPICIOUS: readonly Verdict[] = ["unsigned", "mistimed", "invalid"];
const WARN_EVERY_MS = 60_000;

export interface StateObserver {
  onRead(verdict: Verdict, count: number): void;
  onAppend(outcome: "written" | "limited" | "failed"): void;
}

interface Parts {
  source: StateLog;
  keys: StateKeys;
  intake: EventIntake;
  follower: LogFollower;
}

/**
 * The events that all replicas share. Each feature builds its own model from them, in handlers that depend on nothing
 * but the events, so that all replicas agree. To win a race, append an event, and then ask the model whose came first.
 */
export class SharedState {
  private readonly parts: Parts | undefined;
  private readonly rate = new AppendRate();
  private readonly lossHandlers: (() => void)[] = [];
  /** The events that this replica is writing, by id. Each gets its verdict when it has been read back. */
  private readonly awaited = new Map<string, Verdict | undefined>();
  private hasStarted = false;
  private isRewriting = false;
  private warnedAt = -Infinity;

  /** `topic` is undefined if `business.state` is not configured. */
  constructor(
    topic: { source: StateLog; keys: StateKeys } | undefined,
    private readonly log: Logger,
    private readonly observer?: StateObserver,
  ) {
    this.parts = topic && {
      ...topic,
      intake: new EventIntake(topic.keys, log),
      follower: new LogFollower(topic.source, (page) => this.apply(page), log),
    };
  }

  get isConfigured(): boolean {
    return !!this.parts;
  }

  /** Whether this replica has read to the log's end within the last 30 seconds. */
  get isCurrent(): boolean {
    return this.parts?.follower.isCurrent ?? false;
  }

  requireCurrent(): void {
    const { follower } = this.configured();
    if (!follower.isCurrent) throw this.behind();
  }

  /** Gives the handler each valid, unexpired event of this kind once, in log order. Call this before `start`. */
  on<Data>(kind: EventKind<Data>, handler: (event: StateEvent<Data>) => void): void {
    if (this.hasStarted) throw new Error(`The handler of ${kind.name} would miss the events that were already read.`);
    this.parts?.intake.subscribe(kind, handler);
  }

  /**
   * Calls the handler when the log has lost records, as when the topic was deleted. A revocation may be among them, so
   * a model must forget whatever grants something. No event that was already handled is handled again.
   */
  onLoss(handler: () => void): void {
    this.lossHandlers.push(handler);
  }

  /**
   * Creates the topic if necessary, reads it, and goes on following it. Throws an `UnsuitableTopicError` if the topic
   * could lose or reorder events. If Kafka is unreachable, this resolves all the same, and `isCurrent` is false.
   */
  async start(): Promise<void> {
    if (this.hasStarted) return;
    this.hasStarted = true;
    await this.parts?.follower.start();
  }

  /** Writes an event, and resolves when this replica has read it back and its handlers have run. */
  async append<Data>(
    kind: EventKind<Data>,
    data: Data,
    { expiresAt }: { expiresAt: number },
  ): Promise<StateEvent<Data>> {
    this.requireCurrent();
    const event = { id: randomUUID(), at: Date.now(), expiresAt, data: kind.schema.parse(data) };
    if (!Number.isFinite(expiresAt) || expiresAt - event.at > MAX_EVENT_LIFETIME) {
      throw new RangeError(`An event of the kind ${kind.name} must expire within MAX_EVENT_LIFETIME.`);
    }
    this.awaited.set(event.id, undefined);
    try {
      await this.write(kind.name, event);
      this.observer?.onAppend("written");
      return event;
    } catch (error) {
      this.observer?.onAppend(error instanceof StateLimitError ? "limited" : "failed");
      throw error;
    } finally {
      this.awaited.delete(event.id);
    }
  }

  /** Resolves when every event that was in the log at the time of the call has been handled. */
  async catchUp(): Promise<void> {
    const { source, follower } = this.configured();
    if (follower.failure instanceof UnsuitableTopicError) throw this.behind();
    const end = await source.endOffset();
    if (!(await follower.until(() => follower.hasReached(end)))) throw this.behind();
  }

  /** Encrypts text for an event. `context` says what the text belongs to, and `open` must be given the same. */
  seal(text: string, context: string): string {
    return this.configured().keys.seal(text, context);
  }

  /** Returns undefined if the text was altered, or was sealed for another context or with none of today's secrets. */
  open(sealed: string, context: string): string | undefined {
    return this.parts?.keys.open(sealed, context);
  }

  close(): void {
    this.parts?.follower.close();
  }

  private configured(): Parts {
    if (!this.parts) throw new StateUnavailableError(NOT_CONFIGURED);
    return this.parts;
  }

  private behind(): Error {
    const reason = this.parts?.follower.failure?.message ?? "It has not read all of the topic yet.";
    return new StateUnavailableError(`This needs Tyto's state topic, which this replica cannot use now. ${reason}`);
  }

  private async write(kind: string, event: StateEvent<unknown>): Promise<void> {
    const { source, keys, follower } = this.configured();
    if (follower.failure instanceof UnsuitableTopicError) throw this.behind();
    const value = encodeEvent(kind, event);
    if (value.length > MAX_EVENT_BYTES) {
      const limit = `${MAX_EVENT_BYTES / 1024} KiB`;
      throw new StateLimitError("size", `This is too large for Tyto's state topic, where an event may take ${limit}.`);
    }
    this.rate.spend(kind);
    await source.append([keys.sign(value)]);
    if (!(await follower.until(() => this.awaited.get(event.id) !== undefined))) {
      throw new StateUnavailableError(
        "Tyto wrote this to its state topic, but cannot read it back. It may take effect.",
      );
    }
    if (this.awaited.get(event.id) === "mistimed") {
      const gap = `${MAX_APPEND_GAP_MS / 60_000} minutes`;
      throw new StateUnavailableError(
        `The clocks of Tyto and Kafka differ by more than ${gap}, so this has no effect.`,
      );
    }
  }

  private apply({ records, followsLoss, endedAt }: LogPage): void {
    const { intake } = this.configured();
    if (followsLoss) {
      this.log.error("The state topic has lost records, or was deleted. Tyto drops the grants and requests it knew.");
      intake.noteLoss();
      for (const handler of this.lossHandlers) handler();
    }
    const counts = new Map<Verdict, number>();
    for (const record of records) {
      const { verdict, id } = intake.take(record);
      counts.set(verdict, (counts.get(verdict) ?? 0) + 1);
      if (id !== undefined && this.awaited.has(id)) this.awaited.set(id, this.awaited.get(id) ?? verdict);
    }
    this.report(counts);
    intake.prune();
    if (endedAt !== undefined && !this.isRewriting) void this.rewriteEndings();
  }

  private report(counts: ReadonlyMap<Verdict, number>): void {
    for (const [verdict, count] of counts) this.observer?.onRead(verdict, count);
    const ignored = [...counts].filter(([verdict]) => SUSPICIOUS.includes(verdict));
    if (ignored.length === 0 || performance.now() - this.warnedAt < WARN_EVERY_MS) return;
    this.warnedAt = performance.now();
    this.log.warn(
      Object.fromEntries(ignored),
      "Tyto ignored records of the state topic. Check that all replicas share a secret, and who else can write to it.",
    );
  }

  /** Writes the sign-outs and revocations that are at risk, batch by batch. Reading one back ends its risk. */
  private async rewriteEndings(): Promise<void> {
    const { source, keys, intake } = this.configured();
    const batch: SignedRecord[] = [];
    let bytes = 0;
    for (const value of intake.endingsToRewrite()) {
      bytes += value.length;
      if (batch.length > 0 && bytes > MAX_REWRITE_BYTES) break;
      batch.push(keys.sign(value));
    }
    if (batch.length === 0) return;
    this.isRewriting = true;
    try {
      await source.append(batch);
      await this.catchUp();
    } catch (error) {
      // No caller waits for this work, so every error ends here. The next page of the log starts another attempt.
      this.log.warn({ err: error }, "Tyto could not write sign-outs and revocations to the state topic again.");
      return;
    } finally {
      this.isRewriting = false;
    }
    this.log.info({ count: batch.length }, "Tyto wrote sign-outs and revocations again, with the current secrets.");
    await this.rewriteEndings();
  }
}
