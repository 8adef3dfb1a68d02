import fc from "fast-check";
import { expect, test } from "vitest";
import { prettyTokens } from "./json-tokens";

const pretty = (json: string) =>
  prettyTokens(json)
    .map(({ text }) => text)
    .join("");

test("indents as JSON.stringify does", () => {
  const agrees = fc.property(fc.jsonValue({ maxDepth: 5 }), (value) => {
    expect(pretty(JSON.stringify(value))).toBe(JSON.stringify(value, null, 2));
  });
  fc.assert(agrees, { seed: 1 });
});

test("keeps digits, repeated names and their order", () => {
  expect(pretty('{"2":73314510714175488,"1":1.50,"1":1e400}')).toBe(
    '{\n  "2": 73314510714175488,\n  "1": 1.50,\n  "1": 1e400\n}',
  );
});

test("shows a text that was cut inside a string", () => {
  expect(pretty('{"note":"a, {b\\')).toBe('{\n  "note": "a, {b\\');
});

test("stays in proportion to deeply nested input", () => {
  expect(pretty("[".repeat(50_000)).length).toBeLessThan(50_000 * 70);
});
