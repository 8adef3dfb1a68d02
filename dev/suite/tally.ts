export interface Tally {
  passed: number;
  failed: number;
}

/** The parts that we read of vitest's and Playwright's JSON reports. */
export interface Report {
  numPassedTests?: number;
  numTotalTests?: number;
  stats?: { expected: number; unexpected: number; flaky: number; skipped: number };
}

/** A test that did not run has not passed. A stage that fails with no failed test to show for it is one failure. */
export function tally(succeeded: boolean, { numPassedTests = 0, numTotalTests = 0, stats }: Report = {}): Tally {
  const passed = stats ? stats.expected : numPassedTests;
  const failed = stats ? stats.unexpected + stats.flaky + stats.skipped : numTotalTests - numPassedTests;
  return { passed, failed: succeeded ? failed : Math.max(failed, 1) };
}
