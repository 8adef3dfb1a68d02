import type { Logger } from "pino";
import { causeOf, StateUnavailableError, UnsuitableTopicError } from "./errors";
import type { LogPage, StateLog } from "./state-log";

/** A replica that has not seen the log's end for this long may have missed a revocation. */
const CURRENT_FOR_MS = 30_000;
/** The pause after a failed read starts short, for a change of leader, and doubles during an outage. */
const RETRY_MS = { first: 100, longest: 2000 };
/** How long start-up tries to reach the log. As long as reading succeeds, start-up waits for all of it. */
const START_TRIES_MS = 1500;
const WAIT_MS = 10_000;

/** Reads the log for as long as the process runs, and knows how far it has got and how long ago. */
export class LogFollower {
  /** Why the latest read failed. Undefined if it succeeded. */
  failure: Error | undefined;
  private nextOffset = -1n;
  private sawEndAt = -Infinity;
  private isClosed = false;
  /** These are called after each read, whether it succeeded or not. */
  private readonly watchers = new Set<() => void>();

  constructor(
    private readonly source: StateLog,
    private readonly onPage: (page: LogPage) => void,
    private readonly log: Logger,
  ) {}

  get isCurrent(): boolean {
    return performance.now() - this.sawEndAt < CURRENT_FOR_MS;
  }

  /** Resolves when the whole log has been read, or when it has proved unreachable. Reading goes on in either case. */
  async start(): Promise<void> {
    const giveUpAt = performance.now() + START_TRIES_MS;
    const isRefused = (): boolean => this.failure instanceof UnsuitableTopicError;
    void this.follow();
    await this.until(() => this.isCurrent || isRefused() || (!!this.failure && performance.now() > giveUpAt), null);
    if (this.failure && isRefused()) {
      this.close();
      throw this.failure;
    }
  }

  hasReached(offset: bigint): boolean {
    return !this.failure && this.isCurrent && this.nextOffset >= offset;
  }

  /** Waits for a read after which `isDone` holds. Returns false if the time runs out first, or if Tyto is stopping. */
  until(isDone: () => boolean, timeoutMs: number | null = WAIT_MS): Promise<boolean> {
    return new Promise((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.watchers.delete(watcher);
        resolve(isDone());
      };
      const watcher = (): void => {
        if (this.isClosed || isDone()) finish();
      };
      const timer = timeoutMs === null ? undefined : setTimeout(finish, timeoutMs);
      this.watchers.add(watcher);
      watcher();
    });
  }

  close(): void {
    this.isClosed = true;
    this.source.close();
    this.notify();
  }

  private async follow(): Promise<void> {
    let retryMs = RETRY_MS.first;
    while (!this.isClosed) {
      try {
        this.accept(await this.source.read());
        retryMs = RETRY_MS.first;
      } catch (error) {
        // Nothing may end this loop, so every error is caught. `noteFailure` logs the unexpected ones in full.
        this.noteFailure(error);
        await this.until(() => false, retryMs);
        retryMs = Math.min(2 * retryMs, RETRY_MS.longest);
      }
    }
    // A read that was under way at the first `close` may have opened new connections since.
    this.source.close();
  }

  private accept(page: LogPage): void {
    if (page.followsLoss) this.sawEndAt = -Infinity;
    this.onPage(page);
    if (this.failure) this.log.info("The state topic can be read again.");
    this.failure = undefined;
    this.nextOffset = page.nextOffset;
    this.sawEndAt = page.endedAt ?? this.sawEndAt;
    this.notify();
  }

  private noteFailure(error: unknown): void {
    if (this.isClosed) return;
    const isExpected = error instanceof StateUnavailableError || error instanceof UnsuitableTopicError;
    const failure = isExpected ? error : new StateUnavailableError("Tyto failed to read it. Its log has the cause.");
    if (!this.failure || causeOf(failure) !== causeOf(this.failure)) {
      if (isExpected) this.log.warn(`The state topic cannot be used. ${causeOf(failure)}`);
      else this.log.error({ err: error }, "reading the state topic failed");
    }
    this.failure = failure;
    this.notify();
  }

  private notify(): void {
    for (const watcher of this.watchers) watcher();
  }
}
