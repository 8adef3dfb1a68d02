import { performance } from "node:perf_hooks";

/** How often a tab checks. Counting for this long therefore counts each tab about once. */
const WINDOW_MS = 4000;
/** Refreshes slow down while the main thread is busy for more than this share of the time. */
const TARGET_UTILIZATION = 0.4;
const MIN_PER_SECOND = 5;
const MAX_PER_SECOND = 25;
/** How many refreshes may start at the same moment. */
const BURST = 5;

/** Returns a function that tells for what share of the time since its previous call the main thread was busy. */
function utilizationMeter(): () => number {
  let last = performance.eventLoopUtilization();
  return () => {
    const before = last;
    last = performance.eventLoopUtilization();
    return performance.eventLoopUtilization(last, before).utilization;
  };
}

/**
 * Limits how often out-of-date tabs have their pages rendered again. On a busy cluster nearly every tab is out of date
 * at every check, and rendering them all would leave no time for the people who are waiting for a new page.
 */
export class RefreshPacer {
  private perSecond = MAX_PER_SECOND;
  private allowance = BURST;
  private askedAt = performance.now();
  private window = { startedAt: performance.now(), staleTabs: 0 };
  private staleTabsBefore = 0;

  constructor(private readonly readUtilization = utilizationMeter()) {}

  /** Whether a tab whose page is out of date may refresh it now. */
  mayRefresh(shownForMs: number, now = performance.now()): boolean {
    if (now - this.window.startedAt >= WINDOW_MS) this.startWindow(now);
    this.window.staleTabs++;
    this.allowance = Math.min(BURST, this.allowance + ((now - this.askedAt) / 1000) * this.perSecond);
    this.askedAt = now;

    // A tab waits for as long as it takes to give every other out-of-date tab a turn. Otherwise the same lucky tabs could
    // use up the allowance each time.
    const staleTabs = Math.max(this.staleTabsBefore, this.window.staleTabs);
    if (this.allowance < 1 || shownForMs < (staleTabs / this.perSecond) * 1000) return false;
    this.allowance--;
    return true;
  }

  private startWindow(now: number): void {
    this.staleTabsBefore = (this.window.staleTabs * WINDOW_MS) / (now - this.window.startedAt);
    this.window = { startedAt: now, staleTabs: 0 };
    const fitting = (this.perSecond * TARGET_UTILIZATION) / Math.max(this.readUtilization(), 0.01);
    this.perSecond = Math.min(Math.max(fitting, MIN_PER_SECOND), MAX_PER_SECOND);
  }
}
