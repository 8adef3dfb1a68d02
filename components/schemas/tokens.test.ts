import fc from "fast-check";
import { expect, test } from "vitest";
import { tokensOf } from "./tokens";

const coloured = (text) => tokensOf(text).flatMap(({ kind, text }) => (kind ? `${kind} ${text.trim()}` : []));

test("colours JSON's values and Protobuf's keywords, but no name", () => {
  expect(coloured('{"type": "a \\" // b", "size": 16}')).toEqual(['string "a \\" // b"', "literal 16"]);
  expect(coloured("  repeated int64 message = 2; // note")).toEqual([
    "keyword repeated",
    "literal 2",
    "comment // note",
  ]);
});

test("loses no character", () => {
  const texts = fc.array(fc.constantFrom(...'"\\/:1 \na', "enum", "null")).map((parts) => parts.join(""));
  const joined = (text) => tokensOf(text).reduce((all, token) => all + token.text, "");
  fc.assert(
    fc.property(texts, (text) => joined(text) === text),
    { seed: 1 },
  );
});
