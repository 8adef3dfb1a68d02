import { expect, test } from "vitest";
import { planRange, timesIn } from "./plan";

// Offsets 10 to 19 hold the times 100, 110, … 190.
const offsetAt = (time) => (time > 190 ? null : BigInt(Math.max(10, Math.ceil(time / 10))));

test.each([
  ["forward", undefined, undefined, 10, 20],
  ["forward", { offset: 3n }, undefined, 10, 20],
  ["forward", { offset: 15n }, { offset: 16n }, 15, 17],
  ["forward", { timestamp: 125 }, { timestamp: 150 }, 13, 16],
  ["forward", { timestamp: 191 }, undefined, 20, 20],
  ["backward", { offset: 15n }, undefined, 10, 16],
  ["backward", { timestamp: 500 }, { timestamp: 170 }, 17, 20],
])("%s from %o until %o", (direction, from, until, start, end) => {
  const span = { direction, from, until };
  const lookUp = (time) => (expect(timesIn(span)).toContain(time), offsetAt(time));
  expect(planRange(span, { start: 10n, end: 20n }, lookUp)).toEqual({ start: BigInt(start), end: BigInt(end) });
});
