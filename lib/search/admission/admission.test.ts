import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { parseMaskedField } from "@/lib/policy/masks";
import { rulesOf } from "@/lib/policy/testing/policies";
import { RecordDecoder } from "@/lib/serde/decoder";
import { PartialDecoder } from "@/lib/serde/partial/decoder";
import { bundleOf } from "@/lib/serde/schemas/bundle";
import { framed, hex, int64Bytes, planOf } from "@/lib/serde/testing/decoding";
import { batchOf, scanRecords } from "../testing/scan-log";
import { ENCODINGS, typedRecords } from "../testing/typed-records";
import { plainRulesOf } from "./plain-rules";

afterEach(() => vi.restoreAllMocks());

const plain = (...written) => structuredClone(plainRulesOf(rulesOf(...written)));

function inFull(scan) {
  const partial = vi.spyOn(PartialDecoder.prototype, "readerFor").mockReturnValue(undefined);
  const result = scan();
  partial.mockRestore();
  return result;
}

/** Checks the verdict on each record, both where single fields are read and where the whole value is decoded. */
function expectVerdicts(rule, { admitted = [], refused = [] }, decoding = planOf()) {
  const scan = () => scanRecords([...admitted, ...refused], {}, [], { rules: plain(rule), decoding }).offsets;
  expect(scan()).toEqual([...admitted.keys()]);
  expect(inFull(scan)).toEqual([...admitted.keys()]);
}

const withSchema = (format, text) =>
  planOf({ hasRegistry: true, schemas: { 1: { id: 1, bundle: bundleOf(format, [{ name: "schema", text }]) } } });

describe("JSON", () => {
  test("names match exactly, and every occurrence of a field must match", () => {
    const deep = `${"[".repeat(60)}${"]".repeat(60)}`;
    expectVerdicts(
      { "value.to.region": ["/eu-.*/"] },
      {
        admitted: [
          '{"to":{"region":"eu-1"}}',
          ' { "to" : { "r\\u0065gion" : "\\u0065u-é" } , "n" : NaN } ',
          '{"to":{"region":"eu-1","region":"eu-2"},"other":1,"other":2}',
          `{"deep":${deep},"to":{"region":"eu-1"}}`,
          gzipSync('{"to":{"region":"eu-1"}}'),
          Buffer.from('{"to":{"region":"eu-1"}}', "utf16le"),
        ],
        refused: [
          ...['{"to":{"region":"us-1"}}', '{"to":{"region":"EU-1"}}', '{"to":{"region":"xeu-1"}}'],
          ...['{"to":{"Region":"eu-1"}}', '{"to":{"re_gion":"eu-1"}}', '{"to.region":"eu-1"}'],
          ...['{"to":[{"region":"eu-1"}]}', '{"to":{"region":["eu-1"]}}', '{"to":{"region":{"string":"eu-1"}}}'],
          ...['{"to":{"region":"us-1","region":"eu-1"}}', '{"to":{"region":"eu-1","r\\u0065gion":"us-1"}}'],
          ...['{"to":{"region":"us-1"},"to":{"region":"eu-1"}}', '{"to":{},"to":{"region":"eu-1"}}'],
          gzipSync('{"to":{"region":"us-1","region":"eu-1"}}'),
          ...[
            '{"to":{"region":"eu-1"}',
            '{"to":{"region":"eu-1"},}',
            '{"to":{"region":"eu-1"}}x',
            '{"to":{"region":"eu-\\',
          ],
          ...["{}", "eu-1", "", null, hex("ff00")],
        ],
      },
    );
  });

  test("numbers and booleans are the text that is shown, and null matches only by name", () => {
    const of = (...values) => values.map((value) => `{"a":${value}}`);
    expectVerdicts(
      { "value.a": ["7", "1.50", "true", "12345678901234567890"] },
      {
        admitted: of(7, '"7"', "1.50", true, "12345678901234567890"),
        refused: of("7.0", 1.5, false, "12345678901234567891"),
      },
    );
    expectVerdicts({ "value.a": ["*"] }, { admitted: of('""', 0, '"null"'), refused: [...of(null, "[]", "{}"), "{}"] });
    expectVerdicts({ "value.a": ["/n.*/"] }, { refused: of(null) });
    expectVerdicts({ "value.a": ["null", "*"] }, { admitted: of(null, 1), refused: ["{}", null] });
  });

  test("a wildcard needs at least one item, and all of them to match", () => {
    const of = (...lists) => lists.map((list) => JSON.stringify({ items: list }));
    const [a, b] = [{ t: "a" }, { t: "b" }];
    expectVerdicts(
      { "value.items[*].t": ["a"] },
      { admitted: of([a], [a, a], { x: a }), refused: of([], [a, b], [a, {}], a) },
    );
    expectVerdicts({ "value.items[1].t": ["a"] }, { admitted: of([b, a]), refused: of([a], [a, b], { 1: a }) });
  });

  test("a name at any depth must match wherever it occurs", () => {
    const change = (before, after) => JSON.stringify({ payload: { before, after } });
    const [a, b] = [{ t: "a" }, { t: "b" }];
    expectVerdicts(
      { "value..t": ["a"] },
      {
        admitted: [change(null, a), change(a, a), '[{"t":"a"}]'],
        refused: [change(b, a), change(a, [b]), change(null, {})],
      },
    );
  });
});

test("a header's name matches exactly, and each header of that name must match", () => {
  const of = (...headers) => ({ value: "not JSON", headers });
  const filler = Array.from({ length: 10_000 }, () => ["x", ""]);
  const [mine, theirs] = [
    ["app.tenant", "acme"],
    ["app.tenant", "globex"],
  ];
  expectVerdicts(
    { "headers.app.tenant": ["acme", "Société Générale", "42"] },
    {
      admitted: [
        of(mine),
        of(mine, ["b", null], mine),
        of(["app.tenant", "Société Générale"]),
        of(["app.tenant", int64Bytes(42)]),
      ],
      refused: [
        ...[
          of(),
          of(theirs),
          of(mine, theirs),
          of(theirs, mine),
          of(mine, ["app.tenant", null]),
          of(mine, ...filler, theirs),
        ],
        ...[of(["App.Tenant", "acme"]), of(["app", '{"tenant":"acme"}']), of(["app.tenant", "acme "])],
      ],
    },
  );
});

test("a key is judged as a whole or by its fields, and bytes that fit no format are not admitted", () => {
  const of = (...keys) => keys.map((key) => ({ key }));
  expectVerdicts(
    { key: ["/acme-.*/", "7", "ff00"] },
    { admitted: of("acme-1", int64Bytes(7)), refused: of("x", null, hex("ff00")) },
  );
  expectVerdicts({ key: ["ff00"] }, { admitted: of(hex("ff00")) }, planOf({ key: { expected: "hex" } }));
  expectVerdicts({ "key.t": ["a"] }, { admitted: of('{"t":"a"}'), refused: of('{"t":"b","t":"a"}', "a") });
});

test("XML is judged as a filter sees it", () => {
  expectVerdicts(
    { "value.order.t": ["a"] },
    { admitted: ["<order><t>a</t></order>"], refused: ["<order><t>b</t><t>a</t></order>", "<order><t>a</t>"] },
  );
});

describe("a binary payload that repeats a field", () => {
  const field = (number, ...parts) => {
    const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
    return Buffer.concat([Buffer.of(number * 8 + 2, content.length), content]);
  };
  const decoding = withSchema(
    "protobuf",
    `syntax = "proto3"; import "google/protobuf/wrappers.proto"; import "google/protobuf/any.proto";
     message M { string t = 1; M inner = 2; map<string, string> labels = 3; google.protobuf.StringValue boxed = 4;
       oneof choice { string left = 5; string right = 6; } google.protobuf.Any any = 7; }`,
  );
  const of = (...fields) => framed(1, Buffer.of(0), ...fields);
  const [a, a2, b] = [field(1, "a"), field(1, "a2"), field(1, "b")];
  const entry = (key, value) => field(3, field(1, key), field(2, value));
  const any = (...contents) => field(7, field(1, "x/M"), ...contents.map((content) => field(2, content)));

  test.each([
    [
      "value.t",
      [of(a), of(a, a2), of(a, field(2, b), field(2, b))],
      [of(), of(b, a), of(field(1, ""), a), of(b, a, a2)],
    ],
    ["value.inner.t", [of(b, field(2, a), field(2, a2))], [of(field(2, b), field(2, a)), of(field(2, b, a))]],
    [
      "value.labels.t",
      [of(entry("t", "a"), entry("u", "b"), entry("t", "a2"))],
      [of(entry("t", "b"), entry("t", "a"))],
    ],
    ["value.boxed", [of(field(4, a, a2))], [of(field(4, b, a)), of(field(4, b), field(4, a))]],
    ["value.left", [of(field(6, "b"), field(5, "a"))], [of(field(5, "b"), field(6, "a"), field(5, "a"))]],
    ["value.any.t", [of(any(a))], [of(any(b, a))]],
  ])("in Protobuf, at %s", (path, admitted, refused) => {
    expectVerdicts({ [path]: ["/a.*/"] }, { admitted, refused }, decoding);
  });

  test.each([
    ["avro", (first) => framed(1, hex(`04 0274 02${first} 0274 0261 00`))],
    ["msgpack", (first) => hex(`82 a174 a1${first} a174 a161`)],
    ["cbor", (first) => hex(`a2 6174 61${first} 6174 6161`)],
  ])("in a map of %s", (expected, write) => {
    const plan = { ...withSchema("avro", '{"type":"map","values":"string"}'), value: { expected } };
    expectVerdicts({ "value.t": ["a"] }, { admitted: [write("61")], refused: [write("62")] }, plan);
  });
});

test("every path of a rule must match, and any one rule admits", () => {
  const records = ["aa", "ab", "ba", "bb"].map(([header, value]) => ({
    headers: [["h", header]],
    value: `{"v":"${value}"}`,
  }));
  const admitted = (...rules) => scanRecords(records, {}, [], { rules: plain(...rules) }).offsets;
  expect(admitted({ "value.v": ["a"], "headers.h": ["a"] })).toEqual([0]);
  expect(admitted({ "value.v": ["a"] }, { "headers.h": ["a"] })).toEqual([0, 1, 2]);
  expect(admitted()).toEqual([]);
});

test("a rule judges the record before masks", () => {
  const job = { rules: plain({ "value.t": ["a"] }) };
  const { rows } = scanRecords(['{"t":"[masked]"}', '{"t":"a"}'], {}, [parseMaskedField("value.t")], job);
  expect(rows).toMatchObject([{ offset: "1", value: { text: '{"t":"[masked]"}' } }]);
});

test("a schema is asked for only if a rule or an admitted record needs it", () => {
  const records = ["a", "b"].map((tenant, index) => ({
    headers: [["t", tenant]],
    value: framed(index + 1, hex("00")),
  }));
  const missing = (rule) =>
    scanRecords(records, { text: "needle" }, [], { rules: plain(rule), decoding: planOf({ hasRegistry: true }) })
      .missingSchemas;
  expect(missing({ "headers.t": ["a"] })).toMatchObject([{ name: { id: 1 } }]);
  expect(missing({ "value.t": ["a"] })).toMatchObject([{ name: { id: 1 } }, { name: { id: 2 } }]);
});

test.each(Object.entries(ENCODINGS))("reading single fields of %s agrees with decoding it in full", (_, encodingOf) => {
  let [admittedCount, judgedInFull] = [0, 0];
  const decode = vi.spyOn(RecordDecoder.prototype, "decode");
  const values = fc.constantFrom(["*"], ["/[^P]*/", "null"], ["/.*[0-9].*/", "true"]);
  const property = fc.property(typedRecords, fc.nat(), values, ({ type, paths, values: contents }, pick, allowed) => {
    const { decoding, write } = encodingOf(type);
    const steps = paths[pick % paths.length].map((step) => (step === "*" ? "[*]" : `["${step}"]`));
    const batch = batchOf(contents.map(write));
    const scan = () => scanRecords(batch, {}, [], { decoding, rules: plain({ [`value${steps.join("")}`]: allowed }) });
    decode.mockClear();
    const { offsets } = scan();
    // Each row is decoded in full anyway.
    judgedInFull += decode.mock.calls.filter(([part]) => part === "value").length - offsets.length;
    expect(inFull(scan).offsets).toEqual(offsets);
    admittedCount += offsets.length;
  });
  fc.assert(property, { seed: 15, numRuns: 25 });
  expect(admittedCount).toBeGreaterThan(20);
  expect(judgedInFull, "of 300 records").toBeLessThan(100);
});
