import { expect, test } from "vitest";
import { tally } from "./tally";

test.each([
  ["a check without tests that passes", true, undefined, { passed: 0, failed: 0 }],
  ["a stage that fails before it reports", false, undefined, { passed: 0, failed: 1 }],
  ["a crash after every test passed", false, { numPassedTests: 4, numTotalTests: 4 }, { passed: 4, failed: 1 }],
  ["skipped tests", true, { numPassedTests: 4, numTotalTests: 6 }, { passed: 4, failed: 2 }],
  ["browser tests", false, { stats: { expected: 5, unexpected: 2, flaky: 1, skipped: 1 } }, { passed: 5, failed: 4 }],
])("counts %s", (_name, succeeded, report, expected) => {
  expect(tally(succeeded, report)).toEqual(expected);
});
