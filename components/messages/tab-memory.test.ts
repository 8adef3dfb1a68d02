import { expect, test } from "vitest";
import { expand, shorten } from "./tab-memory";

test("a short text stays in the address", () => {
  expect(shorten("value.total > 5")).toBe("value.total > 5");
});

test("a long text comes back from its short name, in this tab alone", () => {
  const cursor = "x".repeat(80_000);
  const short = shorten(cursor);
  expect(short.length).toBeLessThan(30);
  expect(expand(short)).toBe(cursor);
  expect(expand(`${short}-of-another-tab`)).toBeNull();
});
