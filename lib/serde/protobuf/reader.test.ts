import fc from "fast-check";
import protobuf from "protobufjs";
import { expect, it } from "vitest";
import { hex, withSchema } from "@/lib/serde/testing/decoding";

const proto3 = (body) => `syntax = "proto3"; package shop; ${body}`;
const FIRST = hex("00");
const ORDER = proto3(`message Order {
  string order_id = 1; int32 count = 2; sint64 change = 3; fixed32 code = 4; bool open = 5; repeated int64 sizes = 6;
  map<string, uint32> stock = 7; State state = 8; Order next = 9; enum State { NEW = 0; PAID = 1; } }`);
const orderType = protobuf.parse(ORDER).root.lookupType("Order");
const write = (value) => Buffer.from(orderType.encode(orderType.fromObject(value)).finish());
const { order } = fc.letrec((tie) => ({
  order: fc.record({
    orderId: fc.string({ unit: "grapheme" }),
    count: fc.integer(),
    change: fc.maxSafeInteger(),
    code: fc.nat(),
    open: fc.boolean(),
    sizes: fc.array(fc.maxSafeInteger()),
    stock: fc.dictionary(fc.stringMatching(/^[a-c]{0,3}$/), fc.nat()),
    state: fc.constantFrom("NEW", "PAID"),
    next: fc.option(tie("order"), { freq: 2, maxDepth: 3 }),
  }),
}));

it("reads what protobufjs writes, with defaults filled in", () => {
  const decode = withSchema("protobuf", ORDER);
  const property = fc.property(order, (value) => {
    expect(decode(FIRST, write(value)).text()).toBe(JSON.stringify(value));
  });
  fc.assert(property, { seed: 4, numRuns: 500 });
});

it("gives JSON or a reason for damaged records", () => {
  const decode = withSchema("protobuf", ORDER);
  const property = fc.property(order, fc.nat(), fc.nat(255), (value, at, byte) => {
    const bytes = write(value);
    bytes[at % bytes.length] = byte;
    const decoded = decode(FIRST, bytes);
    expect(decoded.error ?? Object.keys(JSON.parse(decoded.text())).join()).toMatch(/does not fit|^orderId,count/);
  });
  fc.assert(property, { seed: 4, numRuns: 2000 });
});

it("follows message indexes, which count messages only", () => {
  const decode = withSchema(
    "protobuf",
    proto3(
      "enum E { Z = 0; } message A { int32 a = 1; } message B { enum F { Y = 0; } message C { int32 c = 1; } int32 b = 1; }",
    ),
  );
  const values = ["00", "0200", "0202", "040200", ""].map((indexes) => decode(hex(`${indexes} 0807`)).value());
  expect(values).toEqual([{ a: 7 }, { a: 7 }, { b: 7 }, { c: 7 }, { a: 7 }]);
  expect(decode(hex("0204")).error).toMatch(/no message at the indexes 2/);
});

const ANY_URL = Buffer.from("x/shop.M").toString("hex");

it.each([
  ["timestamp", "google.protobuf.Timestamp", "0801 10c0843d", "1970-01-01T00:00:01.001Z"],
  ["duration", "google.protobuf.Duration", "0803", "3s"],
  ["wrappers", "google.protobuf.UInt64Value", "08ffffffffffffffffff01", "18446744073709551615"],
  ["struct", "google.protobuf.Struct", "0a07 0a0161 1202 2001", { a: true }],
  ["field_mask", "google.protobuf.FieldMask", "0a0161 0a0162", "a,b"],
  ["any", "google.protobuf.Any", `0a08 ${ANY_URL}`, { "@type": "x/shop.M", v: null }],
  ["any", "google.protobuf.Any", "0a0178 1201ff", { "@type": "x", value: "/w==" }],
  ["../type/date", "google.type.Date", "0801", { year: 1, month: 0, day: 0 }],
])("knows %s without a reference", (file, type, bytes, v) => {
  const path = `google/protobuf/${file}.proto`.replace("protobuf/../", "");
  const decode = withSchema("protobuf", proto3(`import "${path}"; message M { ${type} v = 1; }`));
  expect(decode(FIRST, Buffer.from([0x0a, hex(bytes).length]), hex(bytes)).value()).toEqual({ v });
});

it.each([
  [proto3("message M { oneof o { int32 a = 1; int32 b = 2; } optional int32 c = 3; }"), "0801 1002 7801", '{"b":2}'],
  [
    proto3('message M { int32 a = 1 [json_name = "__proto__"]; int32 constructor = 2; }'),
    "0801",
    '{"__proto__":1,"constructor":0}',
  ],
  [
    'syntax = "proto2"; message M { optional int32 a = 1 [default = 5]; optional int32 b = 2; optional group G = 3 { optional int32 c = 4; } }',
    "1b 2001 1c",
    '{"a":5,"b":null,"g":{"c":1}}',
  ],
  [
    proto3(
      'import "google/protobuf/descriptor.proto"; import "confluent/meta.proto"; extend google.protobuf.FieldOptions { bool pii = 5000; } message M { int32 a = 1 [(pii) = true]; }',
    ),
    "0801",
    '{"a":1}',
  ],
])("reads oneofs, odd names, proto2 and options (%#)", (schema, bytes, text) => {
  const decoded = withSchema("protobuf", schema)(FIRST, hex(bytes));
  expect(decoded.error ?? decoded.text()).toBe(text);
});

it.each([
  [ORDER, "0801", /orderId has the wrong wire type/],
  [ORDER, "0affffffff0f", /ends before/],
  [ORDER, "7b".repeat(300), /more than 200 levels/],
  [proto3("message M { Missing a = 1; }"), "", /the schema is not valid.*Missing/],
  [proto3("message M { int32 a-b = 1; }"), "", /the schema is not valid/],
])("refuses hostile input (%#)", (schema, bytes, error) => {
  expect(withSchema("protobuf", schema)(FIRST, hex(bytes)).error).toMatch(error);
});
