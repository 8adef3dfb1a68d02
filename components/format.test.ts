import { expect, test } from "vitest";
import { formatTimeLeft } from "./format";

test.each([
  [-5, "no time left"],
  [400, "1 s left"],
  [59_000, "59 s left"],
  [119_999, "1 min left"],
  [3_600_000, "1 h left"],
  [7_199_000, "1 h 59 min left"],
  [47 * 3_600_000, "47 h left"],
  [71 * 3_600_000, "2 days left"],
  [800 * 86_400_000, "2 years left"],
])("%i ms is %s", (ms, text) => expect(formatTimeLeft(ms)).toBe(text));
