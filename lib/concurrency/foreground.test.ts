import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Foreground } from "./foreground";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

async function resumesWithin(waiting, ms) {
  const resumed = vi.fn();
  void waiting.then(resumed);
  await vi.advanceTimersByTimeAsync(ms);
  return resumed.mock.calls.length > 0;
}

test("background work waits until the last request has ended", async () => {
  const foreground = new Foreground();
  expect(await resumesWithin(foreground.yieldToRequests(), 0)).toBe(true);
  const [endFirst, endSecond] = [foreground.begin(), foreground.begin()];
  const waiting = foreground.yieldToRequests();
  endFirst();
  endFirst();
  expect(await resumesWithin(waiting, 10)).toBe(false);
  endSecond();
  expect(await resumesWithin(waiting, 0)).toBe(true);
});

test("a request that hangs slows background work only briefly", async () => {
  const foreground = new Foreground();
  foreground.begin();
  expect(await resumesWithin(foreground.yieldToRequests(), 100)).toBe(true);
  await vi.advanceTimersByTimeAsync(400);
  expect(await resumesWithin(foreground.yieldToRequests(), 0)).toBe(true);
});
