// Compares searches that read only a part of each value with a search that decodes and masks everything, on generated
// schemas, records and masks.
import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { parseMaskedField } from "@/lib/policy/masks";
import { RecordDecoder } from "@/lib/serde/decoder";
import { referenceSearch } from "../testing/reference-search";
import { batchOf, scanRecords, stopScanClock } from "../testing/scan-log";
import { ENCODINGS, typedRecords, WORDS } from "../testing/typed-records";

beforeEach(stopScanClock);
afterEach(() => vi.restoreAllMocks());

const TEXTS = [
  ...WORDS.filter(Boolean),
  ...["orto", "SHIPPED", "zipCode", "zip_code", "242", "42.5", "UG9ydG8", "nfeed", "masked", "null", "false"],
  ...['"city":"Porto"', ":4242", "7,", '},{"', "absent"],
];

const camel = (name) => name.replace("_c", "C");
const spellMask = (path) => `value.${path.join(".")}`;

function filtersOn(path, isProtobuf) {
  const field = `value${path.map((name) => (name === "*" ? "?.[0]" : `?.${isProtobuf ? camel(name) : name}`)).join("")}`;
  return [`${field} == "Porto"`, `${field} === "PAID"`, `${field} > 7`, `JSON.stringify(${field}).length % 3 == 0`];
}

/** Copies of a record with its end cut off, or with one byte changed. */
function damaged(record, seed) {
  const at = seed % Math.max(1, record.value.length);
  const values = [
    record.value.subarray(0, at),
    ...[0x00, 0x0a, 0xff].map((byte) =>
      Buffer.from(record.value).fill(byte, at, Math.min(at + 1, record.value.length)),
    ),
  ];
  return values.map((value) => ({ ...record, value }));
}

const scenario = typedRecords.chain((generated) => {
  const path = fc.constantFrom(...generated.paths);
  const maskPath = fc.oneof(
    { arbitrary: path, weight: 4 },
    path.map((steps) => steps.filter((step) => step !== "*")),
    path.map((steps) => steps.map((step) => (step === "*" ? "0" : step))),
    fc.tuple(path, fc.constantFrom("ssn", "email", "*")).map(([steps, last]) => [...steps, last]),
  );
  return fc.record({
    generated: fc.constant(generated),
    masks: fc.array(maskPath.map(spellMask), { maxLength: 2 }),
    filtered: fc.array(path, { minLength: 2, maxLength: 2 }),
    seed: fc.nat(),
  });
});

test.each(Object.keys(ENCODINGS))("%s: filters and text find what decoding everything finds", (name) => {
  fc.assert(
    fc.property(scenario, ({ generated, masks: maskTexts, filtered, seed }) => {
      const { decoding, write } = ENCODINGS[name](generated.type);
      const masks = maskTexts.map(parseMaskedField);
      const whole = generated.values.map(write);
      const records = [...whole, ...whole.slice(0, 3).flatMap((record, place) => damaged(record, seed + place * 7))];
      const [batch, reference] = [batchOf(records), referenceSearch(records, masks, decoding)];
      const filters = filtered.flatMap((path) => filtersOn(path, name.startsWith("Protobuf")));
      const sandboxed = `try {} finally {} ${filters.at(-1)}`;
      for (const criteria of [
        ...TEXTS.map((text) => ({ text })),
        ...[...filters, sandboxed, "JSON.stringify(value).length % 2"].map((filter) => ({ filter })),
      ]) {
        const { offsets, filterErrors } = scanRecords(batch, criteria, masks, { decoding });
        const { matches, throws = [] } = reference(criteria);
        expect([offsets, filterErrors.count], JSON.stringify(criteria)).toEqual([matches, throws.length]);
      }
    }),
    { seed: 31, numRuns: 12 },
  );
});

const ORDER = {
  fields: [
    { name: "id", type: "string", as: "plain" },
    { name: "total", type: "double", as: "plain" },
    { name: "status", type: "enum", as: "plain" },
    {
      name: "customer",
      as: "plain",
      type: { fields: ["city", "email"].map((name) => ({ name, type: "string", as: "plain" })) },
    },
  ],
};
const orderOf = (city) => ({ id: "o-1", total: 12.5, status: "NEW", customer: { city, email: "buyer@example.com" } });

test.each(Object.keys(ENCODINGS))("%s: only the records that match are decoded in full", (name) => {
  const { decoding, write } = ENCODINGS[name](ORDER);
  const batch = batchOf(Array.from({ length: 300 }, (_, index) => write(orderOf(index === 250 ? "Porto" : "Lisbon"))));
  const decode = vi.spyOn(RecordDecoder.prototype, "decode");
  for (const masks of [[], [parseMaskedField("value.customer.email")]]) {
    for (const criteria of [{ text: "porto" }, { filter: 'value.customer.city == "Porto" && value.total > 1' }]) {
      decode.mockClear();
      expect(scanRecords(batch, criteria, masks, { decoding }).offsets).toEqual([250]);
      expect(decode.mock.calls.filter(([part]) => part === "value").length).toBeLessThanOrEqual(2);
    }
  }
});
