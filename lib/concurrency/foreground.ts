/** The longest that background work waits at a time, so that it still advances on a server that is never idle. */
const MAX_WAIT_MS = 100;
/** A request that takes longer than this is waiting for another server, and holding other work back will not help it. */
const MAX_PRIORITY_MS = 500;

/**
 * Lets pages and API calls go before searches on the main thread. A search reads hundreds of megabytes a second from
 * Kafka on that thread, which would delay every step of a page.
 */
export class Foreground {
  private requestCount = 0;
  private readonly waiting = new Set<() => void>();

  /** Call this when a request that someone is waiting for starts. Call the returned function when it has ended. */
  begin(): () => void {
    this.requestCount++;
    let hasEnded = false;
    const end = (): void => {
      if (hasEnded) return;
      hasEnded = true;
      clearTimeout(timer);
      this.requestCount--;
      if (this.requestCount === 0) for (const resume of this.waiting) resume();
    };
    const timer = setTimeout(end, MAX_PRIORITY_MS).unref();
    return end;
  }

  /** Resolves when no such request is running, or after `MAX_WAIT_MS`. */
  async yieldToRequests(): Promise<void> {
    if (this.requestCount === 0) return;
    await new Promise<void>((resolve) => {
      const resume = (): void => {
        clearTimeout(timer);
        this.waiting.delete(resume);
        resolve();
      };
      const timer = setTimeout(resume, MAX_WAIT_MS);
      this.waiting.add(resume);
    });
  }
}
