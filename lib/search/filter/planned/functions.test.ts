// Compares each function, method and operator of planned filters with the sandbox, value by value.
import fc from "fast-check";
import { expect, test } from "vitest";
import { engine } from "@/lib/search/testing/scan-log";
import { encodeInputs, Sandbox } from "../sandbox";
import { parseFilter } from "../syntax";
import { compile } from "./compile";
import { FUNCTIONS, METHODS } from "./functions";
import { CASE_MAY_DIFFER } from "./letter-case";
import { BINARY, UNARY } from "./operations";
import { planFilter } from "./planner";
import { FILTER_THREW, NEEDS_SANDBOX } from "./run";

const VALUES = [
  ...[null, true, 0, -0, 1, -1, 2.5, -2.5, 16, 1e21, Infinity, 1_700_000_000_123],
  ...["", "a", " Ab ", "a,b", "12px", "0x1f", "1e3", "ß İ", "😀", "length", "2030-02-30", '{"a":[1,2]}'],
  ...[[], ["a", 1, null], [["a"], { a: 2 }], {}, { a: "a", A: { a: null }, 1: 1 }, { find: 1, hasOwnProperty: 1 }],
];

/** Keeps apart what JSON would merge: undefined, NaN, -0 and dates. The planner and the sandbox both run this source. */
const DESCRIBE = `(value) => JSON.stringify([value], function (name, inner) {
  if (this[name] instanceof Date) return "date " + this[name].getTime();
  if (typeof inner === "number") return "number " + (Object.is(inner, -0) ? "-0" : inner);
  return inner === undefined ? "undefined!" : inner;
})`;
// eslint-disable-next-line no-eval -- The text is the constant above.
const describeValue = (0, eval)(DESCRIBE);

/**
 * Evaluates `source` on each `[value, key, headers]`. Wherever the planned filter gives a result or throws, the sandbox
 * must do the same. Returns how many of the cases that was.
 */
function expectSameResults(source, cases) {
  // A plan only says whether its result is truthy, so a temporary function catches the result itself.
  let result;
  FUNCTIONS.set("keep", ([value]) => (result = value));
  const planned = compile(planFilter(parseFilter(`keep(${source})`).body));
  FUNCTIONS.delete("keep");

  const rows = cases.flatMap(([value, key = null, headers = null]) => {
    // The sandbox gets copies, so the same object must not be passed twice.
    const inputs = [value, structuredClone(key), structuredClone(headers), 0, 0, 1_700_000_000_123];
    try {
      planned(inputs);
      return encodeInputs(inputs.with(3, describeValue(result)));
    } catch (error) {
      if (error === NEEDS_SANDBOX) return [];
      if (error !== FILTER_THREW) throw error;
      return encodeInputs(inputs.with(3, "threw"));
    }
  });
  const sandbox = new Sandbox(
    engine,
    `let actual; try { actual = (${DESCRIBE})(${source}) } catch { actual = "threw" }
     if (actual !== offset) throw JSON.stringify({ value, key, headers, planned: offset, sandbox: actual })`,
  );
  const { firstError } = sandbox.evaluate(rows);
  sandbox.dispose();
  expect(firstError, source).toBe("");
  return rows.length;
}

const singles = VALUES.map((value) => [value]);
const pairs = VALUES.flatMap((value) => VALUES.map((key) => [value, key]));
const triples = fc.sample(fc.tuple(...Array(3).fill(fc.constantFrom(...VALUES))), { seed: 3, numRuns: 300 });

test.each([...FUNCTIONS.keys()].filter((name) => name !== "Date.now"))("the function %s", (name) => {
  const compared =
    expectSameResults(`${name}(key)`, pairs) +
    expectSameResults(`${name}(key, headers)`, triples) +
    expectSameResults(`${name}(timestamp)`, [[0]]) +
    (name === "new Date" ? 0 : expectSameResults(`${name}()`, [[0]]));
  expect(compared).toBeGreaterThan(10);
});

test.each([...METHODS.keys()])("the method %s", (name) => {
  const compared =
    expectSameResults(`value.${name}()`, singles) +
    expectSameResults(`value.${name}(key)`, pairs) +
    expectSameResults(`value.${name}(key, headers)`, triples) +
    expectSameResults(`new Date(value).${name}()`, singles);
  expect(compared).toBeGreaterThan(10);
});

test.each([...BINARY.keys()])("the operator %s", (operator) => {
  expect(expectSameResults(`value ${operator} key`, pairs)).toBeGreaterThan(100);
  expectSameResults(`new Date(value) ${operator} key`, pairs);
});

test.each([...UNARY.keys()])("the unary operator %s", (operator) => {
  expect(expectSameResults(`[${operator} value, ${operator} timestamp]`, singles)).toBeGreaterThan(10);
});

test("dates in ISO 8601", () => {
  const parts = [
    ["0000", "0099", "1969", "2028", "2030", "9999"],
    ["-01-01", "-02-29", "-02-31", "-04-31", "-12-31", "-13-01", "-1-1"],
    [
      "",
      "T00:00",
      "T23:59:59",
      "T12:30:15.5",
      "T23:59:59.987",
      "T12:30:15.9999",
      "T12:30:15.123456789",
      "T24:00",
      " 12:30",
    ],
    ["", "Z", "+05:30", "-23:59", "+0530", "z"],
  ];
  const texts = fc.sample(fc.tuple(...parts.map((part) => fc.constantFrom(...part))), { seed: 5, numRuns: 1500 });
  expect(
    expectSameResults(
      "new Date(value)",
      texts.map((text) => [text.join("")]),
    ),
  ).toBeGreaterThan(150);
});

test("the case of every letter that a plan may change", () => {
  const units = Array.from({ length: 0xd800 }, (_, unit) => String.fromCharCode(unit));
  const known = units.filter((character) => !CASE_MAY_DIFFER.test(character)).join("");
  expect(expectSameResults("[value.toLowerCase(), value.toUpperCase()]", [[known], ["😀🅰"]])).toBe(2);
});

test("regular expressions", () => {
  const atoms = [
    "a",
    "B",
    "é",
    "k",
    "ß",
    "1",
    " ",
    ".",
    "\\d",
    "\\W",
    "\\s",
    "\\S",
    "\\n",
    "\\.",
    "[a-c]",
    "[^a]",
    "[^\\w-]",
    "[]",
    "[^]",
  ];
  const { pattern } = fc.letrec((tie) => ({
    piece: fc.oneof(
      { maxDepth: 2 },
      fc
        .tuple(fc.constantFrom(...atoms), fc.constantFrom("", "", "*", "+?", "?", "{2}", "{1,2}"))
        .map((each) => each.join("")),
      fc.constantFrom("^", "$", "\\b", "\\B"),
      fc
        .tuple(tie("pattern"), tie("pattern"), fc.constantFrom("", "*", "?"))
        .map(([a, b, times]) => `(${a}|${b})${times}`),
    ),
    pattern: fc.array(tie("piece"), { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join("")),
  }));
  const letters = [
    "a",
    "A",
    "b",
    "B",
    "é",
    "É",
    "K",
    "\u212a",
    "ß",
    "1",
    " ",
    "\u00a0",
    "\n",
    "\u2028",
    ".",
    "-",
    "😀",
  ];
  const texts = fc.sample(fc.string({ unit: fc.constantFrom(...letters), maxLength: 4 }), { seed: 7, numRuns: 120 });
  const cases = texts.map((text) => [text]);
  fc.assert(
    fc.property(pattern, fc.constantFrom("", "i", "s", "gi"), (source, flags) => {
      const regexp = `/${source}/${flags}`;
      // An alternative that could backtrack makes RE2 run the expression, however short the text is.
      const throughRe2 = `/${source}|(z+)+z/${flags}`;
      const uses = `[${regexp}.test(value), !value.match(${regexp}), ${throughRe2}.test(value)]`;
      expect(expectSameResults(uses, cases)).toBe(cases.length);
    }),
    { seed: 9, numRuns: 80 },
  );
});

test("an expression that would backtrack for years gives its answer", () => {
  const planned = compile(planFilter(parseFilter("/^(x+)+y$/.test(value)").body));
  expect(["", "y"].map((end) => planned(["x".repeat(5000) + end]))).toEqual([false, true]);
});
