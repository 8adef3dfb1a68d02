import { Semaphore } from "@/lib/concurrency/semaphore";
import { SharedSlots } from "@/lib/concurrency/shared-slots";
import { WatchedWorker } from "./watched-worker";

const IDLE_MS = 60_000;
/** How many partitions fetch while every worker thread is scanning, so that no thread then has to wait for Kafka. */
const FETCHES_AHEAD = 2;

/** Worker threads, so that searches do not block the main thread. They start on demand, and end after a minute idle. */
export class WorkerPool {
  /** The searches that use this pool share these, so that four searches hold little more of Kafka's data than one. */
  readonly fetchSlots: SharedSlots;
  private readonly turns: Semaphore;
  private readonly all = new Set<WatchedWorker>();
  private readonly idle: { worker: WatchedWorker; timer: NodeJS.Timeout }[] = [];

  constructor(
    private readonly workerPath: string,
    readonly size: number,
  ) {
    this.turns = new Semaphore(size);
    this.fetchSlots = new SharedSlots(Math.max(2, size) + FETCHES_AHEAD);
  }

  run<Answer>(work: (worker: WatchedWorker) => Promise<Answer>, owner: string, signal: AbortSignal): Promise<Answer> {
    return this.turns.run(async () => {
      signal.throwIfAborted();
      const worker = this.take();
      try {
        const answer = await work(worker);
        this.release(worker);
        return answer;
      } catch (error) {
        // Whatever the error, the thread may still be busy with the failed task, so it cannot be reused.
        await this.end(worker);
        throw error;
      }
    }, owner);
  }

  async close(): Promise<void> {
    await Promise.all([...this.all].map((worker) => this.end(worker)));
  }

  private take(): WatchedWorker {
    const idle = this.idle.pop();
    clearTimeout(idle?.timer);
    const worker = idle?.worker ?? new WatchedWorker(this.workerPath);
    this.all.add(worker);
    return worker;
  }

  private release(worker: WatchedWorker): void {
    const retire = (): void => {
      this.idle.splice(this.idle.indexOf(entry), 1);
      void this.end(worker);
    };
    const entry = { worker, timer: setTimeout(retire, IDLE_MS).unref() };
    this.idle.push(entry);
  }

  private end(worker: WatchedWorker): Promise<void> {
    this.all.delete(worker);
    return worker.end();
  }
}
