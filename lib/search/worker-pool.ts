import { availableParallelism } from "node:os";
import type { ScanJob, ScanResult } from "./scan-job";
import { ScanWorker } from "./scan-worker";
import { Semaphore } from "@/lib/collections/semaphore";

export const WORKER_COUNT = Math.min(availableParallelism(), 4);
const IDLE_MS = 60_000;

/** Scans off the main thread, so that pages stay quick during a search. Workers start when needed, and end when idle. */
export class WorkerPool {
  private readonly turns: Semaphore;
  private readonly all = new Set<ScanWorker>();
  private readonly idle: { worker: ScanWorker; retirement: NodeJS.Timeout }[] = [];

  constructor(
    private readonly workerPath: string,
    size: number,
  ) {
    this.turns = new Semaphore(size);
  }

  scan(job: ScanJob, owner: string, signal: AbortSignal): Promise<{ result: ScanResult; memory: ArrayBuffer }> {
    return this.turns.run(async () => {
      signal.throwIfAborted();
      const worker = this.take();
      try {
        const answer = await worker.scan(job, signal);
        this.rest(worker);
        return answer;
      } catch (error) {
        await this.end(worker);
        throw error;
      }
    }, owner);
  }

  async close(): Promise<void> {
    await Promise.all([...this.all].map((worker) => this.end(worker)));
  }

  private take(): ScanWorker {
    const rested = this.idle.pop();
    clearTimeout(rested?.retirement);
    const worker = rested?.worker ?? new ScanWorker(this.workerPath);
    this.all.add(worker);
    return worker;
  }

  private rest(worker: ScanWorker): void {
    const retire = (): void => {
      this.idle.splice(this.idle.indexOf(entry), 1);
      void this.end(worker);
    };
    const entry = { worker, retirement: setTimeout(retire, IDLE_MS).unref() };
    this.idle.push(entry);
  }

  private end(worker: ScanWorker): Promise<void> {
    this.all.delete(worker);
    return worker.end();
  }
}
