// Compares searches that read only a part of each value with a search that decodes and masks everything, on generated
// schemas, records and masks.
import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { allBut, parseMaskedField } from "@/lib/policy/masks";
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
const spellPath = (path) => `value.${path.join(".")}`;

/** Turns masks, as a roles file has them, into what they hide. */
const hiddenBy = (masks) =>
  masks.flatMap(({ fields, keep }) => (keep ? allBut(keep.map(parseMaskedField)) : fields.map(parseMaskedField)));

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

/** Generates masks for records that have fields at these paths. */
function masksOn(path) {
  const direct = fc.oneof(
    { arbitrary: path, weight: 4 },
    path.map((steps) => steps.filter((step) => step !== "*")),
    path.map((steps) => steps.map((step) => (step === "*" ? "0" : step))),
    fc.tuple(path, fc.constantFrom("ssn", "email", "*")).map(([steps, last]) => [...steps, last]),
  );
  // A step that starts with a dot is spelt with two.
  const name = fc.oneof(
    path.map((steps) => `.${steps.findLast((step) => step !== "*")}`),
    fc.constantFrom(".email", ".ssn", ".paid", ".é"),
  );
  const atAnyDepth = fc.oneof(
    { arbitrary: fc.tuple(name), weight: 3 },
    fc.tuple(path, name).map(([[first], last]) => [first, last]),
    path.map(([first, ...rest]) => [`.${first}`, ...rest]),
  );
  const listOf = (paths, maxLength) => fc.array(paths.map(spellPath), { minLength: 1, maxLength });
  const either = fc.oneof({ arbitrary: direct, weight: 3 }, atAnyDepth);
  const keep = fc.record({ keep: listOf(either, 4) });
  return {
    paths: fc.array(fc.record({ fields: listOf(direct, 1) }), { maxLength: 2 }),
    "names at any depth": fc.tuple(fc.record({ fields: listOf(atAnyDepth, 2) })),
    keep: fc.tuple(keep),
    "all kinds of mask": fc.array(fc.oneof(keep, fc.record({ fields: listOf(either, 2) })), {
      minLength: 2,
      maxLength: 3,
    }),
  };
}

const scenarioWith = (kind) =>
  typedRecords.chain((generated) => {
    const path = fc.constantFrom(...generated.paths);
    return fc.record({
      generated: fc.constant(generated),
      written: masksOn(path)[kind],
      filtered: fc.array(path, { minLength: 2, maxLength: 2 }),
      seed: fc.nat(),
    });
  });

const RUNS = { paths: 12, "names at any depth": 4, keep: 2, "all kinds of mask": 2 };
const CASES = Object.keys(ENCODINGS).flatMap((name) => Object.keys(RUNS).map((kind) => [name, kind]));

test.each(CASES)("%s, with %s: filters and text find what decoding everything finds", (name, kind) => {
  fc.assert(
    fc.property(scenarioWith(kind), ({ generated, written, filtered, seed }) => {
      const { decoding, write } = ENCODINGS[name](generated.type);
      const masks = hiddenBy(written);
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
    { seed: 31 + Object.keys(ENCODINGS).indexOf(name), numRuns: RUNS[kind] },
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
  const written = [
    { fields: [] },
    { fields: ["value.customer.email"] },
    { fields: ["value..email"] },
    { keep: ["value.total", "value.customer.city"] },
  ];
  for (const masks of written.map((mask) => hiddenBy([mask]))) {
    for (const criteria of [{ text: "porto" }, { filter: 'value.customer.city == "Porto" && value.total > 1' }]) {
      decode.mockClear();
      expect(scanRecords(batch, criteria, masks, { decoding }).offsets).toEqual([250]);
      expect(decode.mock.calls.filter(([part]) => part === "value").length).toBeLessThanOrEqual(2);
    }
  }
});
