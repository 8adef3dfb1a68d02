import { parentPort } from "node:worker_threads";
import { scan, type ScanJob, type ScanResult } from "./scan";

export interface WorkerAnswer {
  result: ScanResult;
  /** The job's memory, on its way back to be filled again. */
  memory: ArrayBuffer;
}

parentPort?.on("message", (job: ScanJob) => {
  // A Buffer arrives as a plain Uint8Array.
  const { buffer, byteOffset, length } = job.fetched.batches;
  const memory = buffer as ArrayBuffer;
  const result = scan({ ...job, fetched: { ...job.fetched, batches: Buffer.from(memory, byteOffset, length) } });
  parentPort?.postMessage({ result, memory } satisfies WorkerAnswer, [memory]);
});
