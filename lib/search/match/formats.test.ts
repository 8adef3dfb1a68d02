// These tests run for every payload format, on its samples in lib/serde/format-table.ts. So a new format needs no test
// of its own to show that searches and masks handle it safely.
import { afterEach, describe, expect, test, vi } from "vitest";
import { parseMaskedField } from "@/lib/policy/masks";
import { RecordDecoder } from "@/lib/serde/decoder";
import { FORMAT_TABLE } from "@/lib/serde/format-table";
import { bundleOf } from "@/lib/serde/schemas/bundle";
import { planOf } from "@/lib/serde/testing/decoding";
import { FORMAT_CHOICES, PAYLOAD_FORMATS } from "@/lib/text/payload-formats";
import { referenceSearch } from "../testing/reference-search";
import { scanRecords } from "../testing/scan-log";

afterEach(() => vi.restoreAllMocks());

// A filter is run on the first 100 records even if the pre-filter would skip them, so the sample must come later.
const OTHER = { key: "-", value: '{"-":0}' };
const SAMPLE_OFFSET = 110;
const recordsAround = (record) => [...Array(SAMPLE_OFFSET).fill(OTHER), { ...OTHER, ...record }, OTHER];

/** One filter for each scalar inside a decoded value, such as `value?.["city"] === "Porto"`. */
function filtersFor(value, path) {
  if (typeof value !== "object" || value === null) return [`${path} === ${JSON.stringify(value)}`];
  return Object.entries(value).flatMap(([name, inner]) => filtersFor(inner, `${path}?.[${JSON.stringify(name)}]`));
}

test("the shortcuts skip decoding", () => {
  const decode = vi.spyOn(RecordDecoder.prototype, "decode");
  scanRecords(recordsAround({}), { text: "absent" });
  expect(decode).not.toHaveBeenCalled();
});

const CASES = FORMAT_CHOICES.flatMap((format) =>
  FORMAT_TABLE[format].samples.flatMap((sample, index) =>
    (sample.part ? [sample.part] : ["key", "value"]).map((part) => [format, index + 1, part, sample]),
  ),
);

describe.each(CASES)("%s, sample %i, as a %s", (format, _number, part, { bytes, searchFor, schema }) => {
  const schemas = schema ? { 1: { id: 1, bundle: bundleOf(format, [{ name: "schema", text: schema }]) } } : {};
  const detected = planOf({ schemas });
  const chosen = planOf({ schemas, [part]: { forced: format } });
  const decode = (plan) => new RecordDecoder(plan).decode(part, bytes, []);
  const records = recordsAround({ [part]: bytes });

  test("is decoded as the list describes it, and detected only as the table says", () => {
    const { error, isJson, format: decodedAs } = decode(chosen);
    expect([decodedAs, error, isJson]).toEqual([format, undefined, PAYLOAD_FORMATS[format].isJson]);
    expect(decode(detected).format === format, "is detected").toBe(FORMAT_TABLE[format].detection !== "never");
  });

  test("is found with the pre-filters and the partial decoder just as without them", () => {
    for (const decoding of [chosen, detected]) {
      const decoded = decode(decoding);
      const searches = [
        { text: searchFor },
        { text: searchFor, matchCase: true },
        ...filtersFor(decoded.value(), part).map((filter) => ({ filter })),
        ...(part === "key" ? [{ key: decoded.text() }] : []),
      ];
      for (const criteria of searches) {
        const expected = referenceSearch(records, [], decoding)(criteria).matches;
        expect(scanRecords(records, criteria, [], { decoding }).offsets, JSON.stringify(criteria)).toEqual(expected);
        if (decoded.format === format) expect(expected, JSON.stringify(criteria)).toContain(SAMPLE_OFFSET);
      }
    }
  });

  test("is neither shown nor found behind a mask on all its fields", () => {
    const scan = (criteria) =>
      scanRecords([{ [part]: bytes }], criteria, [parseMaskedField(`${part}.*`)], { decoding: chosen }).rows;
    expect(scan({}).map((row) => JSON.stringify(row).includes(searchFor))).toEqual([false]);
    expect(scan({ text: searchFor })).toEqual([]);
  });
});

test("a bug in a decoder is reported on its record, and the search goes on", () => {
  vi.spyOn(FORMAT_TABLE.cbor, "decode").mockImplementationOnce(() => {
    throw new TypeError("x is not a function");
  });
  const decoding = planOf({ value: { expected: "cbor", isGuess: true } });
  const { rows } = scanRecords([Buffer.of(0xf5), Buffer.of(0xf5)], {}, [], { decoding });
  expect(rows.map(({ value }) => [value.text, value.error])).toEqual([
    ["f5", "A bug in Tyto kept this from being decoded: x is not a function."],
    ["true", undefined],
  ]);
});

test.each(CASES)("damage to %s, sample %i, as a %s, is never taken for a bug", (format, _number, part, sample) => {
  const { bytes, schema } = sample;
  const schemas = schema ? { 1: { id: 1, bundle: bundleOf(format, [{ name: "schema", text: schema }]) } } : {};
  const decoder = new RecordDecoder(planOf({ schemas, [part]: { forced: format } }));
  const damaged = [...bytes.keys()].flatMap((at) => [
    bytes.subarray(0, at),
    ...[0x00, 0x7f, 0xff].map((byte) => Buffer.from(bytes).fill(byte, at, at + 1)),
  ]);
  const errors = damaged.map((each) => decoder.decode(part, each, []).error ?? "");
  expect(errors.filter((error) => error.includes("A bug in Tyto"))).toEqual([]);
});
