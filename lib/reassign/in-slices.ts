import { setImmediate as afterOthers } from "node:timers/promises";

const SLICE_MS = 10;

/** Runs long work to its end, letting other requests in between. It gives nothing once the caller has gone. */
export async function inSlices<Result>(
  steps: Generator<void, Result>,
  signal: AbortSignal,
): Promise<Result | undefined> {
  for (;;) {
    for (const until = performance.now() + SLICE_MS; performance.now() < until;) {
      const step = steps.next();
      if (step.done) return step.value;
    }
    await afterOthers();
    if (signal.aborted) return undefined;
  }
}
