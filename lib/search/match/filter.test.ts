import { expect, test } from "vitest";
import { parseMaskedField } from "@/lib/policy/masks";
import { INHERITED } from "../filter/planned/operations";
import { syntaxProblemIn } from "../filter/syntax";
import { scanRecords } from "../testing/scan-log";

const ORDER = {
  key: '{"region":"eu"}',
  value:
    '{"id":73314510714175488,"customer":{"id":"c-42","Tier":"Gold"},"items":[{"sku":"A","qty":2},{"sku":"B","qty":3}]}',
  headers: [
    ["trace", "t-1"],
    ["retry", '{"n":1}'],
    ["trace", "t-2"],
  ],
  timestamp: 1_700_000_000_000,
};

test.each([
  'return value.customer.id == "c-42"',
  'value.customer.id == "c-42"; // a bare expression',
  'const wanted = ["c-1", "c-42"]\nwanted.includes(value.customer.id)',
  "value.items.length",
  'value.id === "73314510714175488"',
  'key.region == "eu" && headers.trace == "t-2" && headers.retry.n === 1',
  "offset === 0 && partitionID === 0 && timestamp.getUTCFullYear() === 2023 && timestamp instanceof Date",
  "let sum = 0; for (const item of value.items) sum += item.qty; return sum === 5",
  "const key = value.customer; return key.Tier.match(/^G/)",
  'function isGold(c) { return c.Tier == "Gold" }\nisGold(value.customer)',
  'find("sku") == "A" && value.find("sku") == "A" && value.customer.find("id") == "c-42"',
  'find("tier") === undefined && find("tier", true) == "Gold"',
  'findAll("qty").join() == "2,3" && value.findAll("none").length === 0',
  'find((object, name) => name == "qty" && object.sku.endsWith("B")) === 3',
  'find({ sku: "B" }).qty === 3 && !find({ sku: "b" }) && find({ sku: "b" }, true) && findAll({ customer: { id: "c-42" } })[0] === value',
  'value.items.find((item) => item.qty > 2).sku == "B" && value.items.find("qty") === 2',
  "Object.keys(value).length === 3 && JSON.stringify(value.customer).includes('Gold')",
  'this.find("sku") == "A"',
  'eval("value.customer.id") == "c-42"',
  '[typeof process, typeof require, typeof fetch, typeof std, typeof os].every((kind) => kind == "undefined")',
  'value.constructor.constructor("return typeof process")() === "undefined"',
])("%s", (filter) => {
  const { offsets, filterErrors } = scanRecords([ORDER], { filter });
  expect([offsets, filterErrors.first]).toEqual([[0], undefined]);
});

test("a trailing expression is not the result of a filter that has a return", () => {
  expect(scanRecords([ORDER], { filter: "if (offset > 5) return true; value.id" }).offsets).toEqual([]);
});

test("a throw skips its record, and is counted with the first error", () => {
  const { offsets, filterErrors } = scanRecords([null, '{"a":{"b":1}}', "{}"], { filter: "value.a.b" });
  expect(offsets).toEqual([1]);
  expect(filterErrors).toEqual({
    count: 2,
    isExact: true,
    first: { partition: 0, offset: "0", message: "TypeError: cannot read property 'a' of null" },
  });
});

test("a misspelt path is reported for every record, though no record holds the literal", () => {
  const records = Array.from({ length: 500 }, () => '{"customer":{"id":"c-1"}}');
  expect(scanRecords(records, { filter: 'value.custmer.id == "c-42"' }).filterErrors).toMatchObject({
    count: 500,
    isExact: true,
  });
});

test("what a filter does to its world is gone for the next", () => {
  scanRecords([ORDER], { filter: "Object.prototype.planted = globalThis.planted = 1" });
  expect(scanRecords([ORDER], { filter: "for (;;) return value.planted || globalThis.planted" }).offsets).toEqual([]);
  expect({}.planted).toBeUndefined();
});

test("the planner knows every name that a value inherits in the sandbox", () => {
  const filter = `const known = ${JSON.stringify([...INHERITED])};
    const names = [Object, Array, String, Number, Boolean].flatMap((type) => Object.getOwnPropertyNames(type.prototype));
    throw "unknown:" + names.filter((name) => !known.includes(name))`;
  expect(scanRecords([ORDER], { filter }).filterErrors.first.message).toBe("unknown:");
});

test("a chain that could overflow the stack is refused, and the longest list of comparisons runs", () => {
  expect(syntaxProblemIn(`return value${".a".repeat(4900)}`)?.message).toBe("It is nested too deeply");
  expect(syntaxProblemIn(`return value${".a".repeat(1300)}`)?.message).toBe("It is nested too deeply");
  for (const filter of [Array(1000).fill("value==7").join("||"), `value==7||value${"?.a".repeat(1190)}`]) {
    expect(syntaxProblemIn(filter)).toBeUndefined();
    expect(scanRecords(["6", "7"], { filter }).offsets).toEqual([1]);
  }
});

test("a syntax error has its position, and no text can break out of the function", () => {
  expect(syntaxProblemIn("const a = 1;\nreturn a ==")).toEqual({ message: "Unexpected token", line: 2, column: 12 });
  expect(syntaxProblemIn("}); globalThis.x = 1; (function () {")).toMatchObject({ line: 1, column: 1 });
  expect(syntaxProblemIn("(".repeat(9000))).toBeDefined();
});

test.each([
  ["CAFÉ", {}, [0, 1]],
  ["CAFÉ", { matchCase: true }, []],
  ["a/b", {}, [2]],
  ["73314510714175488", {}, [3]],
  ["in-header", {}, [4]],
  ["inside", {}, [5]],
  [".*", {}, []],
])("text %j %j", (text, options, expected) => {
  const records = [
    "un café",
    '{"n":"caf\\u00e9"}',
    '["a\\/b"]',
    ORDER,
    { headers: [["h", "in-header"]] },
    Buffer.from("\xff\x01inside\xfe", "latin1"),
  ];
  expect(scanRecords(records, { text, ...options }).offsets).toEqual(expected);
});

test("a thrown null, a huge error and deeply nested tests harm nothing", () => {
  expect(scanRecords([ORDER], { filter: "throw null" }).filterErrors.first.message).toBe("null");
  expect(scanRecords([ORDER], { filter: 'throw "x".repeat(1e6)' }).filterErrors.first.message).toHaveLength(300);
  const nested = Array.from({ length: 60 }).reduce((test) => `(${test} ? key == "ab" : key != "cd")`, "key");
  expect(scanRecords([ORDER], { filter: nested }).filterErrors.count).toBe(0);
});

test("throws that begin late in a scan are noticed too", () => {
  const records = Array.from({ length: 600 }, (_, index) => (index < 300 ? '{"c":{"id":"c-1"}}' : "{}"));
  expect(scanRecords(records, { filter: 'value.c.id == "c-42"' }).filterErrors.count).toBeGreaterThan(199);
});

test("under a mask, what a filter reports does not depend on the hidden value", () => {
  const records = Array.from({ length: 300 }, (_, index) => ({
    key: "k",
    value: `{"email":"${index === 150 ? "ceo" : "xyz"}@example.com"}`,
  }));
  const guessing = (guess) =>
    scanRecords(records, { filter: `offset > 149 && offset < 160 && key.a.b && key == "${guess}"` }, [
      parseMaskedField("value.email"),
    ]);
  expect(guessing("ceo@ex")).toEqual(guessing("ceo@ey"));
  expect(guessing("ceo@ex").bytes).toBe(0);
});
