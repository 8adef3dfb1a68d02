/** Pages and API calls that may wait for their answer at the same time. Further ones are refused. */
export const MAX_REQUESTS = 200;
/**
 * Checks by open tabs are refused as soon as this many pages and API calls are waiting, well before those are refused
 * themselves. A tab that is told to refresh its page therefore finds room to do so.
 */
export const MAX_REQUESTS_FOR_CHECKS = MAX_REQUESTS / 2;
export const MAX_CHECKS = 1000;
/**
 * A request stops counting after it has run for this long. By then it is waiting for a slow service or a slow client,
 * and not for Tyto, and a few hundred such requests must not lock everyone else out.
 */
const COUNTS_FOR_MS = 5000;
/** A turn of the event loop that is shorter than this had nothing to do: the running requests are waiting for I/O. */
const IDLE_TURN_MS = 0.2;
const MAX_START_GAP_MS = 20;

/** Stops counting a request. Calling it again does nothing. */
type Release = () => void;

/**
 * Counts requests of one kind, and starts at most one in each turn of the event loop.
 *
 * Without the turns there would be nothing to count. Node would answer each request before it read the next, and the
 * backlog would grow unseen in the operating system's buffers. With them, Node reads every request that has arrived
 * between two answers, so the server knows the backlog and can refuse the excess at once.
 */
class Queue {
  private readonly waiting: (() => void)[] = [];
  private running = 0;
  private lastStartAt = 0;

  get count(): number {
    return this.waiting.length + this.running;
  }

  join(): Promise<Release> {
    return new Promise((resolve) => {
      if (this.waiting.push(() => resolve(this.start())) === 1) this.awaitTurn();
    });
  }

  private awaitTurn(): void {
    const since = performance.now();
    setImmediate(() => {
      const now = performance.now();
      // A page takes many turns. Rendering dozens side by side is no faster, and keeps all their data in memory. So
      // while the running requests keep the thread busy, the next one waits a little.
      const isBusy = this.running > 0 && now - since > IDLE_TURN_MS && now - this.lastStartAt < MAX_START_GAP_MS;
      if (!isBusy) this.waiting.shift()?.();
      if (this.waiting.length > 0) this.awaitTurn();
    });
  }

  private start(): Release {
    this.running++;
    this.lastStartAt = performance.now();
    let isCounted = true;
    const release = (): void => {
      if (isCounted) this.running--;
      isCounted = false;
      clearTimeout(timer);
    };
    const timer = setTimeout(release, COUNTS_FOR_MS).unref();
    return release;
  }
}

/** Decides which requests the server takes on. Each method returns undefined to refuse, or else the request's turn. */
export class Admission {
  private readonly requests = new Queue();
  private readonly checks = new Queue();

  admitRequest(): Promise<Release> | undefined {
    return this.requests.count < MAX_REQUESTS ? this.requests.join() : undefined;
  }

  admitCheck(): Promise<Release> | undefined {
    const hasRoom = this.requests.count < MAX_REQUESTS_FOR_CHECKS && this.checks.count < MAX_CHECKS;
    return hasRoom ? this.checks.join() : undefined;
  }
}
