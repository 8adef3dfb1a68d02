// What goes on while the load benchmark times new pages: open tabs, searches, and a producer.
import { setTimeout as sleep } from "node:timers/promises";
import { demoClient, PRODUCER } from "@/dev/demo/client";
import { type PageRead, TAB_CHECK_PATH, type TabVerdict } from "@/lib/server/tabs/protocol";
import { ORDERS_TOPIC, topicName } from "./large-cluster";
import { type Browser, numberVisibleTo } from "./load-people";

export const CHECK_EVERY_MS = 4000;
const CLUSTER = "/clusters/default";
const WRITTEN_TOPICS = 600;

/** Stops an activity, and throws if it has failed in the meantime. */
export type Stop = () => Promise<void>;

/** Calls `step` again and again until it is stopped. `interrupt` may cut the last step short, and make it fail. */
function repeat(step: (stopped: AbortSignal) => Promise<unknown>, interrupt?: () => void): Stop {
  const stopped = new AbortController();
  let failure: Error | undefined;
  const done = (async () => {
    while (!stopped.signal.aborted) await step(stopped.signal);
  })().catch((error: Error) => {
    if (!stopped.signal.aborted) failure = error;
  });
  return async () => {
    stopped.abort();
    interrupt?.();
    await done;
    if (failure) throw failure;
  };
}

function pageOpenFor(person: number): string {
  const number = numberVisibleTo(person);
  const pages = [
    "/topics",
    "/groups?sort=-lag",
    "/topics?sort=-messages",
    `/topics/${topicName(number)}/consumers`,
    `/topics?search=${number % 100}`,
    `/group?id=group-${number}`,
    "",
  ];
  return CLUSTER + (pages[person % pages.length] ?? "");
}

/** An open, visible tab. It sends the same requests as `AutoRefresh` and Next.js's router do, at the same times. */
export class Tab {
  checks = 0;
  refreshes = 0;
  /** The longest time for which the tab has known that its page was out of date. */
  longestWaitMs = 0;
  private waitingSince: number | undefined;
  private reads: PageRead[] = [];
  private shownSince = 0;

  constructor(private readonly browser: Browser) {}

  async render(): Promise<void> {
    const page = pageOpenFor(this.browser.person);
    const answer = await this.browser.load(`${page}${page.includes("?") ? "&" : "?"}_rsc`, { headers: { rsc: "1" } });
    const lists = [...answer.text().matchAll(/\{"reads":(\[.*?"fingerprint":"[\w-]+"\}\])/g)];
    this.reads = lists.flatMap(([, list = ""]) => JSON.parse(list) as PageRead[]);
    if (lists.length < 2 || !this.reads.every(({ ok }) => ok)) throw new Error(`${page} did not load its data.`);
    this.shownSince = Date.now();
    this.waitingSince = undefined;
  }

  keepFresh(firstCheckAfterMs: number): Stop {
    let pauseMs = firstCheckAfterMs;
    return repeat(async (signal) => {
      await sleep(pauseMs, undefined, { signal });
      pauseMs = await this.check();
    });
  }

  resetCounts(): void {
    this.checks = this.refreshes = this.longestWaitMs = 0;
  }

  /** Returns the pause before the next check. */
  private async check(): Promise<number> {
    const body = JSON.stringify({ reads: this.reads, shownForMs: Date.now() - this.shownSince });
    const answer = await this.browser.send(TAB_CHECK_PATH, { body });
    this.checks++;
    if (answer.status === 503) return Math.max(answer.retryAfterMs, CHECK_EVERY_MS);
    if (answer.status !== 200) throw new Error(`A check answered ${answer.status}: ${answer.text()}`);
    const { state } = JSON.parse(answer.text()) as TabVerdict;
    if (state === "current") return CHECK_EVERY_MS;
    this.waitingSince ??= Date.now();
    this.longestWaitMs = Math.max(this.longestWaitMs, Date.now() - this.waitingSince);
    if (state === "refresh") {
      await this.render();
      this.refreshes++;
    }
    return CHECK_EVERY_MS;
  }
}

/** Searches all the orders, over and over. */
export function keepSearching(browser: Browser, criteria: object): Stop {
  const body = JSON.stringify({ from: "newest", limit: 100, ...criteria });
  return repeat(
    async () => {
      const answer = await browser.load(`/api/v1${CLUSTER}/topics/${ORDERS_TOPIC}/search`, { body });
      const end = answer.text().trimEnd().split("\n").at(-1) ?? "";
      if ((JSON.parse(end) as { reason: string }).reason !== "complete") throw new Error(`A search ended with ${end}`);
    },
    () => browser.disconnect(),
  );
}

/** Writes to the topics that the tabs show, once between two checks, so that their pages keep changing. */
export async function keepProducing(brokers: string[]): Promise<Stop> {
  const producer = demoClient(brokers, "bench").producer(PRODUCER);
  await producer.connect();
  const topicMessages = Array.from({ length: WRITTEN_TOPICS }, (_, number) => ({
    topic: topicName(number),
    messages: [{ partition: 0, value: "a record" }],
  }));
  await producer.sendBatch({ topicMessages, acks: 1 });
  const stop = repeat(async (signal) => {
    await sleep(CHECK_EVERY_MS / 2, undefined, { signal });
    await producer.sendBatch({ topicMessages, acks: 1 });
  });
  return () => stop().finally(() => producer.disconnect());
}
