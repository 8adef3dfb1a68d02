import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { ProblemError, requestEnded } from "@/lib/gate/problem";

const TURN_MS = 10;

/**
 * The time limit for checking every role against all of a cluster's topics and consumer groups. That work grows with
 * the number of roles and the number of names, and nothing else limits it.
 */
export const POLICY_TIME_LIMIT = { seconds: 15, advice: '"tyto roles diff" has no such limit.' };

/**
 * Returns a function to await between the steps of a long computation. Every 10 ms it yields to the event loop, so that
 * other requests are served. It throws if the client has disconnected or the time limit has passed.
 */
export function checkpointFor(
  { signal }: { signal: AbortSignal },
  limit?: { seconds: number; advice: string },
): () => Promise<void> {
  const start = performance.now();
  let turnStart = start;
  return async () => {
    if (performance.now() - turnStart < TURN_MS) return;
    await yieldToEventLoop();
    turnStart = performance.now();
    if (signal.aborted) throw requestEnded();
    if (limit && turnStart - start > limit.seconds * 1000) {
      throw new ProblemError("too-large", `This takes over ${limit.seconds} s to work out. ${limit.advice}`);
    }
  };
}
