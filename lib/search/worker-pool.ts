import { once } from "node:events";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { recycle } from "@/lib/kafka/protocol/frames";
import type { ScanJob, ScanResult } from "./scan";
import { Semaphore } from "./semaphore";
import type { WorkerAnswer } from "./worker";

export const WORKER_COUNT = Math.min(availableParallelism(), 4);
const IDLE_MS = 60_000;

/** Decompresses and decodes off the main thread, so that pages stay quick during a search. Idle workers end. */
export class WorkerPool {
  private readonly turns = new Semaphore(WORKER_COUNT);
  private readonly all = new Set<Worker>();
  private readonly idle: { worker: Worker; retirement: NodeJS.Timeout }[] = [];

  constructor(private readonly workerPath: string) {}

  /** The job's bytes move to the worker, and are gone from this thread. */
  scan(job: ScanJob, signal: AbortSignal): Promise<ScanResult> {
    return this.turns.run(async () => {
      signal.throwIfAborted();
      const worker = this.take();
      worker.postMessage(job, [job.fetched.batches.buffer as ArrayBuffer]);
      const [{ result, memory }] = (await once(worker, "message")) as [WorkerAnswer];
      recycle(memory);
      this.rest(worker);
      return result;
    });
  }

  async close(): Promise<void> {
    await Promise.all([...this.all].map((worker) => worker.terminate()));
  }

  private take(): Worker {
    const rested = this.idle.pop();
    clearTimeout(rested?.retirement);
    if (rested) return rested.worker;
    const worker = new Worker(this.workerPath);
    this.all.add(worker);
    return worker.on("exit", () => this.all.delete(worker));
  }

  private rest(worker: Worker): void {
    const retire = (): void => {
      this.idle.splice(this.idle.indexOf(entry), 1);
      void worker.terminate();
    };
    const entry = { worker, retirement: setTimeout(retire, IDLE_MS).unref() };
    this.idle.push(entry);
  }
}
