import { expect, test } from "vitest";
import { parseMaskedField } from "@/lib/policy/masks";
import { detectPlain } from "@/lib/serde/formats/plain";
import { decodeAs, hex, notesOf, withSchema } from "../testing/decoding";
import { maskPayload } from ".";
import { HeaderMasks } from "./headers";
import { maskingOf } from "./masking";
import { NameFinder } from "./name-finder";

const M = "[masked]";
const mask = (decoded, ...paths) => maskPayload(decoded, maskingOf(paths.map(parseMaskedField)));
const shown = (value, ...paths) => mask(detectPlain(Buffer.from(JSON.stringify(value))), ...paths).value();

test.each([
  [
    { payload: { before: null, after: { id: 1, E_mail: { home: "x" } }, op: "c" } },
    { payload: { before: null, after: { id: 1, E_mail: M }, op: "c" } },
  ],
  [
    { email: null, all: [[{ email: 1 }], 2, "three"] },
    { email: M, all: [[{ email: M }], 2, "three"] },
  ],
  [
    { "user.email": 1, emails: 2, "email.home": 3, "after.email.home": 4, "emails.home": 5 },
    { "user.email": M, emails: 2, "email.home": M, "after.email.home": M, "emails.home": 5 },
  ],
  [{ tags: [{ key: "email", value: 1 }] }, { tags: [{ key: "email", value: M }] }],
  [{ tags: [["email", 1]] }, { tags: [["email", M]] }],
])("value..email on %j", (value, expected) => {
  expect(shown(value, "value..email")).toEqual(expected);
});

test.each([
  { items: [{ id: 1, quantity: 2 }], tags: [{ key: "colour", value: "red" }] },
  { points: [[1, 2]], channels: ["email", "sms"] },
  { note: 'She said "email" twice', inner: '{"id":1}' },
])("value..email leaves %j as it is", (value) => {
  expect(shown(value, "value..email")).toEqual(value);
});

test.each([
  '{"email":"x"}',
  '{"user":{"EMAIL":"cut sho',
  'Cannot parse {"\\u0065mail": "x"}',
  JSON.stringify({ twice: '{"email":"x"}' }),
  '{"twice":"{\\u0022email\\u0022:1}"}',
  '[{"key":"email","value":"x"}]',
])("value..email hides the whole string %s", (payload) => {
  expect(shown({ payload, id: 1 }, "value..email")).toEqual({ payload: M, id: 1 });
});

test.each([
  ["value.a..n", { a: { b: { n: 1 } }, n: 2, "a.c.n": 3 }, { a: { b: { n: M } }, n: 2, "a.c.n": M }],
  ["value..c[*].n", { a: { c: [{ n: 1, m: 2 }], n: 3 } }, { a: { c: [{ n: M, m: 2 }], n: 3 } }],
  ["value..a..n", { x: { a: { y: { n: 1 } }, n: 2 } }, { x: { a: { y: { n: M } }, n: 2 } }],
  ['value..["odd name"]', { a: { "odd name": 1 } }, { a: { "odd name": M } }],
])("%s on %j", (path, value, expected) => {
  expect(shown(value, path)).toEqual(expected);
});

test("whether a value is hidden does not tell a key that another path hides", () => {
  const [named, other] = ["email", "other"].map((key) =>
    shown({ a: [{ key, value: 1 }], b: [[key, 1]] }, "value..email", "value..key", "value.b[*][0]"),
  );
  expect(named).toEqual(other);
});

test("a damaged name is hidden if it could be the one sought, and a binary id hides nothing", () => {
  const latin1 = detectPlain(Buffer.from('{"a":{"prénom":"x"}}', "latin1"));
  expect(mask(latin1, "value..prénom").text()).toBe('{"a":{"pr\uFFFDnom":"[masked]"}}');
  const binaryId = decodeAs("cbor", hex("81 a2 626964 42fffe 616e 07"));
  expect(mask(binaryId, "value..email").value()).toEqual([{ id: "//4=", n: 7 }]);
});

test("bytes that hold JSON are hidden with their notes, and other notes stay", () => {
  const day = { type: "int", logicalType: "date" };
  const fields = Object.entries({ born: day, hired: day, raw: "bytes" }).map(([name, type]) => ({ name, type }));
  const bytes = Buffer.concat([hex("02 04 14"), Buffer.from('{"born":1}')]);
  const masked = mask(withSchema("avro", { type: "record", name: "R", fields })(bytes), "value..born");
  expect(masked.value()).toEqual({ born: M, hired: 2, raw: M });
  expect(notesOf(masked)).toEqual(["hired date 1970-01-03"]);
  expect([...masked.notes.inner.keys()]).toEqual(["hired"]);
});

test.each([
  ["headers..email", "X.E-mail", "x", true],
  ["headers..email", "user", '{"a":{"email":"x"}}', true],
  ["headers..email", "error", 'Cannot parse {"email":"x"', true],
  ["headers..email", "error", '\0\u0001{"email":"x"}', true],
  ["headers..email", "channel", "email", false],
  ["headers.user..email", "user", '{"email":"x"}', true],
  ["headers.user..email", "other", '{"email":"x"}', false],
])("%s, on the header %s with %j: %s", (path, name, value, isHidden) => {
  expect(new HeaderMasks([parseMaskedField(path)]).hides(name, () => detectPlain(Buffer.from(value)))).toBe(isHidden);
});

test("the finder sees every spelling that a mask matches", () => {
  const finder = NameFinder.for(["api_key"]);
  expect(["API-Key", "_apikey", "\\u0061pikey", "\u212Aey"].filter((text) => !finder.isInWords([text]))).toEqual([]);
  expect(NameFinder.for(["token"]).isInWords(["to\u212Aen"])).toBe(true);
  expect(finder.isInWords(["api key", "apike"])).toBe(false);
  expect(NameFinder.for(["email", "prénom"])).toBeUndefined();
});
