import { expect, onTestFinished, test, vi } from "vitest";
import { SearchStats } from "@/lib/search/stats";
import { scanRecords } from "@/lib/search/testing/scan-log";
import { slownessOf } from "../slow-filter";
import { BINARY } from "./operations";

test.each([
  "value.a > 1 && value.b?.c <= 2",
  "value.items.some((i) => i.sku.startsWith('A'))",
  "let sum = 0; for (const item of value.items) sum += item.quantity * item.price; return sum > 3300",
  "var sum = 0; for (var i = 0; i < value.items.length; i++) { sum += value.items[i].price } return sum > 1",
  "value.items.reduce((sum, { price }) => sum + price, 0) > 100",
  "/^customer-\\d+@/i.test(value.email) || value.email.match(/x$/) !== null",
  'const wanted = new RegExp("a|b"); wanted.test(key)',
  'new Date(value.createdAt) > new Date("2030-01-01") && timestamp.getUTCHours() < 6',
  'find("zip") == "12345" || value.findAll({ sku: "A" }).length > 1',
  'JSON.stringify(value).toLowerCase().includes("köln")',
])("%s is planned", (filter) => {
  expect(slownessOf(filter)).toBeUndefined();
});

test.each([
  ["other == 1", "a name that it does not declare", "other"],
  ["const value = value; value", "a variable before it is declared", "value"],
  ["value.a = 1", "an assignment to a property or a pattern", "value.a"],
  ["var arguments; arguments", "uncommon syntax", "arguments"],
  ["const a = 1; a++", "an assignment to a constant or an input", "a"],
  ["[1, , 2].includes(value)", "uncommon syntax", "[1, , 2]"],
  ["ok(value); function ok() {}", "a function of its own", "function ok() {}"],
  ["value.items.sort()[0]", "a method that only the sandbox has", "sort"],
  ["new Set(value.tags).size", "a function that only the sandbox has", "Set"],
  ["/(a)\\1/.test(key)", "a regular expression with a backreference", "/(a)\\1/"],
  ["/a(?!b)/.test(key)", "a regular expression that looks ahead or behind", "/a(?!b)/"],
  ['new RegExp("(").test(key)', "a regular expression that is invalid or nested too deeply", 'new RegExp("(")'],
  ["const r = /a/g; r.test(key)", "a stored regular expression with the flag g", "/a/g"],
])("%s is left to the sandbox, and the cause is named", (filter, cause, text) => {
  expect(slownessOf(filter)).toMatchObject({
    message: expect.stringContaining(`because it uses ${cause}.`),
    part: { text },
  });
});

test("the cause has its place in the filter", () => {
  expect(slownessOf("if (key) {\n  try { } finally { }\n}").part).toEqual({
    text: "try { } finally { }",
    line: 2,
    column: 3,
  });
});

test("a search says when many of its records need the sandbox, but not when a few do", () => {
  const slownessWith = (oddCount) => {
    const records = Array.from(
      { length: 1500 },
      (_, index) => `{"at":"${index < oddCount ? "1 May 2030" : "2030-05-01"}"}`,
    );
    const stats = new SearchStats();
    stats.add(scanRecords(records, { filter: "new Date(value.at).getUTCFullYear() != 2030" }));
    return stats.fields().slowFilter?.message;
  };
  expect(slownessWith(120)).toBeUndefined();
  expect(slownessWith(200)).toContain("reads a date that is not in the form");
});

test.each([
  ['!/(a+){2000}/.test("aa")', "very many repetitions"],
  ['/^(a+)+b{0,1000000000000000000000}$/.test("aa")', "very many repetitions"],
  ["let a = [1]; for (let i = 0; i < 3; i++) a = Object.entries(a); return JSON.stringify(a)", "built itself"],
  ["let n = 0; while (n < 300000) n++; return n", "steps"],
  ['let s = "x"; for (let i = 0; i < 20; i++) s += s; return s', "very long string"],
  ["let a = [1]; for (let i = 0; i < 3; i++) a = [a, a]; return JSON.stringify(a)", "built itself"],
  ["let a = [1]; for (let i = 0; i < 15; i++) a = [...a, ...a]; return a", "very long list"],
  ["let s = '\"'; for (let i = 0; i < 22; i++) s = JSON.stringify(s); return s", "steps"],
])("%s grows past the planner's limits, and ends in the sandbox", (filter, cause) => {
  const { offsets, sandboxUse } = scanRecords(["{}"], { filter });
  expect([offsets, sandboxUse]).toEqual([[0], { count: 1, cause: expect.stringContaining(cause) }]);
});

test("text that only the indentation of JSON.stringify adds rules out no record", () => {
  const filter = `JSON.stringify(value, null, 2).includes('"a": 1')`;
  expect(scanRecords(Array(110).fill('{"a":1}'), { filter }).offsets).toHaveLength(110);
});

test("a variable that is defined by a long path from itself does not overflow the stack", () => {
  expect(scanRecords(["{}"], { filter: `var a = a?.b${".b".repeat(600)}; a != "xx"` }).offsets).toEqual([0]);
});

test("a bug in the planner fails the search, and does not quietly send the filter to the sandbox", () => {
  const bug = new TypeError("a bug in the planner");
  const spy = vi.spyOn(BINARY, "has").mockImplementation(() => {
    throw bug;
  });
  onTestFinished(() => spy.mockRestore());
  expect(() => slownessOf("value.a == 1")).toThrow(bug);
  expect(() => scanRecords(['{"a":1}'], { filter: "value.a == 1" })).toThrow(bug);
});
