import { expect, test } from "vitest";
import { parseMaskedField } from "@/lib/policy/masks";
import { detectPlain } from "@/lib/serde/formats/plain";
import { decodeMapped } from "@/lib/serde/schemas/with-schema";
import { decodeAs, hex, notesOf, withSchema } from "../testing/decoding";
import { maskPayload } from ".";
import { maskingOf } from "./masking";

const mask = (path, text) => maskPayload(detectPlain(Buffer.from(text)), maskingOf([parseMaskedField(path)]));

test.each([
  ["value.a", '{ "a": {"x":1}, "id": 73314510714175488 }', '{"a":M,"id":73314510714175488}'],
  ["value.a", '{"a":1,"b":"a","\\u0061":2,"A":3}', '{"a":M,"b":"a","\\u0061":M,"A":M}'],
  ["VALUE.card_number", '{"cardNumber":1}', '{"cardNumber":M}'],
  ["value.c[*].n", '{"c":[{"n":1,"m":2},{"n":3},4,null]}', '{"c":[{"n":M,"m":2},{"n":M},M,null]}'],
  ["value.c[*].n", '{"c":{"n":1}}', '{"c":{"n":M}}'],
  ["value.c[*].n", '{"c":"[{\\"n\\":1}]"}', '{"c":M}'],
  ["value.c[*]", '{"c":5}', '{"c":M}'],
  ["value.c.n", '{"c":[[{"n":1}]]}', '{"c":[[{"n":M}]]}'],
  ["value.c[1]", '{"c":[1,2,3]}', '{"c":[1,M,3]}'],
  ["value.c.*", '{"c":{"x":1,"y":[2]},"d":3}', '{"c":{"x":M,"y":M},"d":3}'],
  ['value["a.b"]', '{"a.b":1,"a":{"b":2}}', '{"a.b":M,"a":{"b":2}}'],
  ["value.a", '[{"a":1},{"b":"\\"}"}]', '[{"a":M},{"b":"\\"}"}]'],
])("%s on %s", (path, text, expected) => {
  expect(mask(path, text).text()).toBe(expected.replaceAll("M", '"[masked]"'));
});

test.each(["a=secret", '{"a":"secret"', "<a>secret</a>"])("%s is withheld, and its error quotes nothing", (text) => {
  const withheld = mask("value.a", text);
  expect([withheld.format, withheld.text(), withheld.value()]).toEqual(["withheld", "", null]);
  expect(withheld.error).not.toContain("secret");
});

test.each(["email", "values.a", "value.", "value..", "value...a", "value..*", "value..[0]", "value[x]", "value.a b"])(
  "%s is no path",
  (text) => {
    expect(parseMaskedField(text)).toBeUndefined();
  },
);

test("a Protobuf field is masked under its declared name as well as its json_name", () => {
  const text = 'syntax = "proto3"; message Card { string card_number = 1 [json_name = "pan"]; }';
  const decoded = decodeMapped(Buffer.from("0a0134", "hex"), "Card", {
    format: "protobuf",
    digest: "card",
    sources: [{ name: "card.proto", text }],
  });
  for (const name of ["card_number", "pan"])
    expect(maskPayload(decoded, maskingOf([{ steps: [name] }])).text()).toBe('{"pan":"[masked]"}');
});

test.each([
  [
    "value.l.ssn",
    '{"l":[{"key":"ssn","value":1},{"key":"a","value":2}]}',
    '{"l":[{"key":"ssn","value":M},{"key":"a","value":2}]}',
  ],
  ["value.l.ssn", '{"l":[{"Value":{"s":1},"Name":"SSN","n":3}]}', '{"l":[{"Value":M,"Name":"SSN","n":3}]}'],
  ["value.l.ssn", '{"l":[{"k":"ssn","content":1}]}', '{"l":[{"k":"ssn","content":M}]}'],
  ["value.l.ssn", '{"l":{"key":"ssn","value":1}}', '{"l":{"key":"ssn","value":M}}'],
  ["value.l.7", '{"l":[{"key":7,"value":1}]}', '{"l":[{"key":7,"value":M}]}'],
  ["value.l.user.email", '{"l":[{"key":"user.email","value":1}]}', '{"l":[{"key":"user.email","value":M}]}'],
  ["value.l.c.n", '{"l":[{"key":"c","value":{"n":1,"m":2}}]}', '{"l":[{"key":"c","value":{"n":M,"m":2}}]}'],
  ["value.l.*.n", '{"l":[{"key":"c","value":{"n":1,"m":2}}]}', '{"l":[{"key":"c","value":{"n":M,"m":2}}]}'],
  ["value.l.c.n", '{"l":[["c",{"n":1,"m":2}]]}', '{"l":[[M,M]]}'],
  ["value.l.name", '{"l":[{"name":"name","value":1}]}', '{"l":[{"name":M,"value":M}]}'],
  ["value.user.email", '{"user.email":1,"user.id":2}', '{"user.email":M,"user.id":2}'],
  ["value.c.n", '{"c":{"shop.Card":{"n":1,"m":2}}}', '{"c":{"shop.Card":{"n":M,"m":2}}}'],
  ["value.l.*.n", '{"l":[{"name":"c","value":{"n":1},"at":2}]}', '{"l":[{"name":"c","value":{"n":M},"at":2}]}'],
  ["value.l.*.key", '{"l":[{"key":"c","value":{"key":1}}]}', '{"l":[{"key":M,"value":{"key":M}}]}'],
  ["value.l[7]", '{"l":[{"key":7,"value":1},{"key":8,"value":2}]}', '{"l":[{"key":7,"value":M},{"key":8,"value":2}]}'],
  ["value.l.ssn", '{"l":[{"a.Pair":{"name":"ssn","v":1}}]}', '{"l":[{"a.Pair":{"name":"ssn","v":M}}]}'],
  ["value.l.ssn", '{"l":{"name":"ssn","value":1}}', '{"l":{"name":"ssn","value":M}}'],
  ["value.l.ssn", '{"l":[{"key":"ssn","vStr":"1","vLong":2}]}', '{"l":[{"key":"ssn","vStr":M,"vLong":M}]}'],
  ["value.pre\u0301nom", '{"pr\u00e9nom":1}', '{"pr\u00e9nom":M}'],
  // These objects look like key-value pairs or wrappers, but the path does not name their value, so it stays visible.
  ["value.l[*].name", '{"l":[{"name":"a","seat":2}]}', '{"l":[{"name":M,"seat":2}]}'],
  ["value.l[*].key", '{"l":[{"key":"a","value":2}]}', '{"l":[{"key":M,"value":2}]}'],
  ["value.l[*].n", '{"l":[{"name":"a","value":2}]}', '{"l":[{"name":"a","value":2}]}'],
  ["value.email", '{"type":"email","value":2}', '{"type":"email","value":2}'],
  ["value.n", '{"c":{"n":1}}', '{"c":{"n":1}}'],
])("%s on the pairs, dotted names or wrappers of %s", (path, text, expected) => {
  expect(mask(path, text).text()).toBe(expected.replaceAll(/\bM\b/g, '"[masked]"'));
});

const maskAll = (decoded, ...paths) => maskPayload(decoded, maskingOf(paths.map(parseMaskedField)));

test("whether a value is hidden does not tell a hidden key", () => {
  const shown = (key) =>
    maskAll(detectPlain(Buffer.from(`[{"key":"${key}","value":1}]`)), "value[*].key", "value.ssn").text();
  expect([shown("ssn"), shown("other")]).toEqual(Array(2).fill('[{"key":"[masked]","value":"[masked]"}]'));
});

test("paths do not multiply in deep lists", () => {
  const deep = `${"[0,".repeat(150)}1${"]".repeat(150)}`;
  expect(mask(`value${".0.1".repeat(40)}`, deep).text()).not.toMatch(/\d/);
});

test.each([
  ["value.labels.ssn", '{"labels":{"ssn":M}}'],
  // These paths follow the schema, which declares the map as a list of entries with a `key` and a `value`.
  ["value.labels[*].value", '{"labels":{"ssn":M}}'],
  ["value.labels.value", '{"labels":{"ssn":M}}'],
  ["value.labels.0.value", '{"labels":{"ssn":M}}'],
  ["value.labels[*].key", '{"labels":M}'],
])("%s on a Protobuf map that is spelt as its entries", (path, expected) => {
  const schema =
    'syntax = "proto3"; message M { repeated LabelsEntry labels = 1; message LabelsEntry { string key = 1; string value = 2; } }';
  const decoded = withSchema("protobuf", schema)(hex("00 0a0a 0a0373736e 1203313233"));
  expect(maskAll(decoded, path).text()).toBe(expected.replace("M", '"[masked]"'));
});

test("a mask on an Any's bytes hides what is unpacked from them", () => {
  const schema =
    'syntax = "proto3"; import "google/protobuf/any.proto"; message M { google.protobuf.Any a = 1; } message N { int32 pin = 1; }';
  const decoded = withSchema("protobuf", schema)(hex("00 0a09 0a03782f4e 1202082a"));
  expect(decoded.text()).toContain('"pin":42');
  expect(maskAll(decoded, "value.a.value").text()).not.toContain("42");
});

test("a Protobuf extension is masked under its own name", () => {
  const schema =
    'syntax = "proto2"; package p; message M { extensions 10 to 20; } extend M { optional int32 pin = 10; }';
  expect(maskAll(withSchema("protobuf", schema)(hex("00 502a")), "value.pin").text()).toBe('{"[p.pin]":"[masked]"}');
});

test("no note tells of a masked value, or of one that has a masked part", () => {
  const day = { type: "int", logicalType: "date" };
  const fields = (types) => Object.entries(types).map(([name, type]) => ({ name, type }));
  const decimal = {
    type: "record",
    name: "io.debezium.data.VariableScaleDecimal",
    fields: fields({ scale: "int", value: "bytes" }),
  };
  const schema = {
    type: "record",
    name: "R",
    fields: fields({ born: day, hired: day, pay: decimal, pick: ["int", "string"] }),
  };
  const decoded = withSchema("avro", schema)(hex("02 04 04 0404e2 00 02"));
  expect(notesOf(decoded)).toEqual([
    "born date 1970-01-02",
    "hired date 1970-01-03",
    "pay decimal 12.50",
    "pick branch int",
  ]);
  expect(notesOf(maskAll(decoded, "value.born", "value.pay.value", "value.pick"))).toEqual(["hired date 1970-01-03"]);
  expect(notesOf(mask("value.pay.value", '{"pay":{"scale":2,"value":"BOI="}}'))).toEqual([]);
});

test("a name that is bytes, or is not UTF-8, cannot slip past a mask", () => {
  const pair = { type: "record", name: "Pair", fields: ["key", "value"].map((name) => ({ name, type: "bytes" })) };
  const shown = [
    maskAll(detectPlain(Buffer.from('{"prénom":"123","id":1}', "latin1")), "value.prénom"),
    maskAll(decodeAs("msgpack", hex("81 a6 7072e96e6f6d a3 313233")), "value.prénom"),
    maskAll(decodeAs("cbor", hex("a1 43 73736e 43 313233")), "value.ssn"),
    maskAll(withSchema("avro", { type: "array", items: pair })(hex("02 0673736e 06313233 00")), "value.ssn"),
  ];
  expect(shown.map((each) => each.text().replace('"[masked]"', "M"))).toEqual([
    '{"pr\uFFFDnom":M,"id":1}',
    '{"pr\uFFFDnom":M}',
    '{"c3Nu":M}',
    '[{"key":"c3Nu","value":M}]',
  ]);
});
