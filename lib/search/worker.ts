import { parentPort, workerData } from "node:worker_threads";
import { isSearchFault } from "./fault";
import { type Engine, loadEngine } from "./filter/sandbox";
import { scan } from "./scan";
import type { ScanJob, ScanResult } from "./scan-job";

/** A worker that has reported a fault is not used again. */
export type WorkerAnswer = { result: ScanResult; memory: ArrayBuffer } | { fault: string };

/** Zero, except while a filter runs: then a number that changes with each group of records. */
const pulse = workerData as Int32Array;
let beats = 0;
let engine: Engine | undefined;

function onFiltering(filtering: boolean): void {
  Atomics.store(pulse, 0, filtering ? (beats = (beats % 1e9) + 1) : 0);
}

async function work(job: ScanJob): Promise<void> {
  if (job.options.criteria.filter) engine ??= await loadEngine();
  // A Buffer arrives as a plain Uint8Array.
  const { buffer, byteOffset, length } = job.fetched.batches;
  const memory = buffer as ArrayBuffer;
  const fetched = { ...job.fetched, batches: Buffer.from(memory, byteOffset, length) };
  try {
    const result = scan({ ...job, fetched }, { engine, onFiltering });
    parentPort?.postMessage({ result, memory } satisfies WorkerAnswer, [memory]);
  } catch (error) {
    if (!isSearchFault(error)) throw error;
    parentPort?.postMessage({ fault: error.message } satisfies WorkerAnswer);
  }
}

parentPort?.on("message", (job: ScanJob) => void work(job));
