import { Worker } from "node:worker_threads";
import { searchFault } from "./fault";
import type { ScanJob, ScanResult } from "./scan-job";
import type { WorkerAnswer } from "./worker";

const FILTER_LIMIT_MS = 2000;
/** A scan hands its worker back after a second, so this is met only where one step never ends. */
const SCAN_LIMIT_MS = 30_000;
/** Starting a worker costs more than letting an abandoned scan finish, if it does so this soon. */
const ABANDONED_MS = 1200;
const WATCH_MS = 100;
const resourceLimits = { maxYoungGenerationSizeMb: 12, maxOldGenerationSizeMb: 512 };

/**
 * One worker thread, and the watch on it. Ending the thread is the one way to stop every kind of runaway filter: a
 * loop, a regular expression and a built-in function alike.
 */
export class ScanWorker {
  private readonly pulse = new Int32Array(new SharedArrayBuffer(4));
  private readonly thread: Worker;
  private current: { resolve: (answer: WorkerAnswer) => void; reject: (error: Error) => void } | undefined;

  constructor(path: string) {
    this.thread = new Worker(path, { workerData: this.pulse, resourceLimits, env: {} })
      .on("message", (answer: WorkerAnswer) => this.current?.resolve(answer))
      .on("error", (error: NodeJS.ErrnoException) => {
        const outOfMemory = error.code === "ERR_WORKER_OUT_OF_MEMORY";
        this.current?.reject(outOfMemory ? searchFault("A record needed too much memory to decode.") : error);
      })
      .on("exit", () => this.current?.reject(searchFault("Tyto is stopping.")));
  }

  /** The job's bytes move to the thread, and come back with the result. After a rejection, end the worker. */
  async scan(job: ScanJob, signal: AbortSignal): Promise<{ result: ScanResult; memory: ArrayBuffer }> {
    const watch = this.watch(signal);
    try {
      const answer = await new Promise<WorkerAnswer>((resolve, reject) => {
        this.current = { resolve, reject };
        this.thread.postMessage(job, [job.fetched.batches.buffer as ArrayBuffer]);
      });
      if ("fault" in answer) throw searchFault(answer.fault);
      return answer;
    } finally {
      clearInterval(watch);
    }
  }

  async end(): Promise<void> {
    await this.thread.terminate();
  }

  private watch(signal: AbortSignal): NodeJS.Timeout {
    let last = { beat: 0, at: 0 };
    const startedAt = Date.now();
    return setInterval(() => {
      if (Date.now() - startedAt > (signal.aborted ? ABANDONED_MS : SCAN_LIMIT_MS)) {
        this.current?.reject(
          searchFault(`A few records took over ${SCAN_LIMIT_MS / 1000} seconds, so the search was stopped.`),
        );
      }
      const beat = Atomics.load(this.pulse, 0);
      if (beat === 0 || beat !== last.beat) last = { beat, at: Date.now() };
      else if (Date.now() - last.at >= FILTER_LIMIT_MS) {
        const advice = "Look for an endless loop, or a regular expression that backtracks.";
        this.current?.reject(
          searchFault(
            `The filter ran for ${FILTER_LIMIT_MS / 1000} seconds without an answer, so the search was stopped. ${advice}`,
          ),
        );
      }
    }, WATCH_MS);
  }
}
