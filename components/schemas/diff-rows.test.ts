import fc from "fast-check";
import { expect, it } from "vitest";
import { diffRows } from "./diff-rows";

it("puts a replaced line beside its replacement", () => {
  const rows = diffRows("a\nb\nc", "a\nB\nnew\nc")[0];
  expect(rows.map(({ before, after, changed }) => [before?.text, after?.text, changed])).toEqual([
    ["a", "a", false],
    ["b", "B", true],
    [undefined, "new", true],
    ["c", "c", false],
  ]);
  expect(diffRows("a\r\nb", "a\nb")).toEqual([]);
});

it("shows every line under its own number", () => {
  const lines = fc.array(fc.constantFrom("a", "+b", "-c", ""), { minLength: 1, maxLength: 60 });
  const holds = fc.property(lines, lines, (old, now) => {
    for (const { before, after } of diffRows(old.join("\n"), now.join("\n")).flat()) {
      if (before) expect(before.text).toBe(old[before.number - 1]);
      if (after) expect(after.text).toBe(now[after.number - 1]);
    }
  });
  fc.assert(holds, { seed: 1 });
});
