import { expect, test } from "vitest";
import { RefreshPacer } from "./pacer";

const SECONDS = 400;

/** Simulates tabs that check every 4 s and are always out of date. Returns how often each tab was refreshed. */
function refreshesOf(tabCount, utilization) {
  const pacer = new RefreshPacer(() => utilization);
  const start = performance.now();
  const tabs = Array.from({ length: tabCount }, () => ({ shownSince: start - 4000, refreshes: 0 }));
  for (let round = 0; round < SECONDS / 4; round++) {
    for (const [index, tab] of tabs.entries()) {
      const now = start + (round + index / tabCount) * 4000;
      if (!pacer.mayRefresh(now - tab.shownSince, now)) continue;
      tab.shownSince = now;
      tab.refreshes++;
    }
  }
  return tabs.map(({ refreshes }) => refreshes);
}

const perSecond = (refreshes) => refreshes.reduce((sum, each) => sum + each) / SECONDS;

test("a few changing tabs are refreshed at every check", () => {
  expect(new Set(refreshesOf(40, 0.1))).toEqual(new Set([SECONDS / 4]));
});

test.each([
  [0.1, 25],
  [0.9, 5],
])("many changing tabs take turns: with the main thread busy for %d of the time, %d a second", (utilization, rate) => {
  const refreshes = refreshesOf(500, utilization);
  expect(perSecond(refreshes)).toBeLessThan(rate * 1.1);
  expect(perSecond(refreshes)).toBeGreaterThan(rate * 0.7);
  expect(Math.min(...refreshes)).toBeGreaterThanOrEqual(Math.max(...refreshes) / 2);
});
