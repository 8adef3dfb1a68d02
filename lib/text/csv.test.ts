import { expect, test } from "vitest";
import { csvLine } from "./csv";

test.each([
  ["=1+1", "'=1+1"],
  ["  @SUM(A1)", "'  @SUM(A1)"],
  ["-2+3", "'-2+3"],
  ["＝1", "'＝1"],
  ["\t=1", `"'\t=1"`],
  ["a;=1", '"a;=1"'],
  ['say "hi",\nbye', '"say ""hi"",\nbye"'],
  ["-12.5", "-12.5"],
  [null, ""],
])("%j is written as %j", (cell, written) => {
  expect(csvLine([cell, 1])).toBe(`${written},1\r\n`);
});
