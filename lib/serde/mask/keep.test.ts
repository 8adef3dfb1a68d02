import { expect, test } from "vitest";
import { allBut, parseMaskedField } from "@/lib/policy/masks";
import { detectPlain } from "@/lib/serde/formats/plain";
import { hex, notesOf, withSchema } from "../testing/decoding";
import { maskPayload } from ".";
import { HeaderMasks } from "./headers";
import { maskingOf } from "./masking";

const M = "[masked]";
const keep = (...paths) => allBut(paths.map(parseMaskedField));
const inPart = (part, fields) => fields.filter((field) => field.part === part);
const mask = (decoded, fields) => maskPayload(decoded, maskingOf(inPart("value", fields)));
const shown = (value, fields) => mask(detectPlain(Buffer.from(JSON.stringify(value))), fields).value();

test.each([
  ["value.id", { id: { a: 1 }, b: { "bo@example.com": 2 }, c: null }, { id: { a: 1 }, b: M, c: M }],
  ["value.id", { ID: 1, i_d: 2, "a.id": 3 }, { ID: M, i_d: M, "a.id": M }],
  ["value.a.b", { "a.b": 1, a: '{"b":1}' }, { "a.b": M, a: M }],
  ["value.a.b", { a: null }, { a: null }],
  ["value.a.b", { a: [{ b: 1 }, { key: "b", value: 2 }] }, { a: [M, M] }],
  ["value.a.b", { a: { "shop.A": { b: 1 } } }, { a: { "shop.A": M } }],
  ["value.a[*].b", { a: [{ b: 1, c: 2 }, 3] }, { a: [{ b: 1, c: M }, M] }],
  ["value.a[1]", { a: [1, 2, 3] }, { a: [M, 2, M] }],
  [
    "value..id",
    { after: { id: 1, n: 2, contacts: { "bo@example.com": {} } }, all: [{ id: 2 }, { n: 3 }], before: null },
    { after: { id: 1, n: M, contacts: M }, all: [{ id: 2 }, M], before: M },
  ],
])("keep %s on %j", (path, value, expected) => {
  expect(shown(value, keep(path))).toEqual(expected);
});

test("several masks hide all that any of them hides", () => {
  const value = { a: 1, b: { email: 2, id: 3 }, c: 4, tags: [{ key: "ssn", value: 5 }] };
  const fields = [
    ...keep("value.a", "value.b", "value.tags[*].value"),
    ...keep("value.b", "value.c", "value.tags"),
    ...["value..email", "value.tags.ssn"].map(parseMaskedField),
  ];
  expect(shown(value, fields)).toEqual({ a: M, b: { email: M, id: 3 }, c: M, tags: [{ key: M, value: M }] });
});

test("the parts that it does not name are hidden whole", () => {
  expect(keep("value.id", "value.a", "headers").map(({ text }) => text)).toEqual([
    "key",
    "value (except value.id, value.a)",
  ]);
  expect(mask(detectPlain(Buffer.from('{"id":1}')), keep("key")).text()).toBe(M);
  expect(mask(detectPlain(Buffer.from("id=1")), keep("value.id")).format).toBe("withheld");
});

test("an alias keeps nothing, and only kept fields have notes", () => {
  const type = { type: "int", logicalType: "date" };
  const fields = [
    { name: "born", aliases: ["day"], type },
    { name: "hired", type },
  ];
  const decoded = withSchema("avro", { type: "record", name: "R", fields })(hex("02 04"));
  const masked = mask(decoded, keep("value.day", "value.hired"));
  expect([masked.value(), notesOf(masked)]).toEqual([{ born: M, hired: 2 }, ["hired date 1970-01-03"]]);
});

test.each([
  [["headers.trace"], ["trace"]],
  [["headers.trace.id"], ["trace.id"]],
  [["headers.*"], ["trace", "Trace", "trace.id"]],
  [["headers.trace.*", "value"], []],
])("keep %j shows the headers %j", (paths, expected) => {
  const masks = new HeaderMasks(inPart("headers", keep(...paths)));
  expect(["trace", "Trace", "trace.id"].filter((name) => !masks.hides(name))).toEqual(expected);
});
