import { setTimeout as sleep } from "node:timers/promises";

/**
 * How long to wait until the brokers report a change that Tyto has made. The wait is needed because the controller
 * confirms a change before every broker has applied it.
 */
const READ_BACK_MS = 10_000;
const READ_BACK_EVERY_MS = 100;

/**
 * Polls `read` until its result shows a change that was just made. On timeout, returns the last result and does not
 * throw.
 */
export async function readBack<Value>(
  read: () => Promise<Value>,
  showsChange: (value: Value) => boolean,
): Promise<Value> {
  const deadline = Date.now() + READ_BACK_MS;
  while (true) {
    const value = await read();
    if (showsChange(value) || Date.now() >= deadline) return value;
    await sleep(READ_BACK_EVERY_MS);
  }
}
