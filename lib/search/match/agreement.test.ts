// Compares searches of JSON and text records with a search that takes no shortcut.
import { isUtf8 } from "node:buffer";
import fc from "fast-check";
import { beforeEach, expect, test } from "vitest";
import { parseJsonValue } from "@/lib/serde/json-value";
import { Demand } from "@/lib/serde/partial/demand";
import { PartialJsonReader } from "@/lib/serde/partial/json";
import { slownessOf } from "../filter/slow-filter";
import * as any from "../testing/arbitraries";
import { referenceSearch } from "../testing/reference-search";
import { batchOf, scanRecords, stopScanClock } from "../testing/scan-log";

beforeEach(stopScanClock);

const toBytes = (content) => Buffer.from(content);

// All filters are tested on the same records, because generating new ones for each would take most of the time. A scan
// runs the filter on the first 100 records that a pre-filter would skip. The list starts with 100 dull records to use
// up that allowance, so that the pre-filter really applies to the generated ones.
const DULL = { value: '{"a":{"b":0,"id":0},"b":[],"id":0}', key: "k", headers: [], timestamp: 0 };
const LIST = [...Array(100).fill(DULL), ...fc.sample(any.record, { seed: 5, numRuns: 200 })];
const RECORDS = batchOf(LIST);
const reference = referenceSearch(LIST);
const inSandbox = (filter) => reference({ filter });

/** Removes the property name from an error message, because QuickJS omits it for an access such as `a["b"]`. */
const unnamed = (message) => message.replace(/ '.*'/s, "");

function expectAgreement(filter) {
  const { matches, throws, firstError } = inSandbox(filter);
  const { offsets, filterErrors } = scanRecords(RECORDS, { filter });
  expect(offsets).toEqual(matches);
  if (filterErrors.isExact) {
    expect(filterErrors.count).toBe(throws.length);
    expect(unnamed(filterErrors.first?.message ?? "")).toBe(unnamed(firstError));
    expect(filterErrors.first?.offset).toBe(throws[0]?.toString());
  } else expect(filterErrors.count).toBeLessThanOrEqual(throws.length);
  return { matches, throws, filterErrors };
}

test("the pre-filters, the partial decoder and the planned path agree with the sandbox, throws included", () => {
  const seen = { planned: 0, prefiltered: 0, matching: 0, throwing: 0 };
  fc.assert(
    fc.property(any.filter, (filter) => {
      const { matches, throws, filterErrors } = expectAgreement(filter);
      const unplanned = scanRecords(RECORDS, { filter: `try {} finally {}${filter}` });
      expect([unplanned.offsets, unplanned.filterErrors.count]).toEqual([matches, throws.length]);

      seen.planned += Number(!slownessOf(filter));
      seen.prefiltered += Number(!filterErrors.isExact);
      seen.matching += Number(matches.length > 0);
      seen.throwing += Number(throws.length > 0);
    }),
    { seed: 7, numRuns: 120 },
  );
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(3);
});

test("planned loops, callbacks and variables agree with the sandbox", () => {
  let matching = 0;
  fc.assert(
    fc.property(any.program, (filter) => {
      expect(slownessOf(filter)).toBeUndefined();
      matching += Number(expectAgreement(filter).matches.length > 0);
    }),
    { seed: 21, numRuns: 60 },
  );
  expect(matching).toBeGreaterThan(10);
});

test("the comparison pre-filter never rules out a match", () => {
  const paths = ["value?.id", "value?.a", "value?.a?.b", "value?.b?.a", 'find("id")', "value?.link"];
  const comparisons = [
    "$ > 1",
    "$ == 42",
    "$ === 0.1",
    "41 < $",
    "$ <= -7.25",
    "$ >= 1e300",
    "!($ != 42)",
    "$ > 1 || $ < 0",
    '$ == "42"',
    '$ >= "café"',
  ];
  let prefiltered = 0;
  for (const path of paths)
    for (const comparison of comparisons)
      prefiltered += Number(!expectAgreement(comparison.replaceAll("$", path)).filterErrors.isExact);
  expect(prefiltered).toBeGreaterThan(10);
});

test("the pre-filter never rules out a match", () => {
  const paths = ["value", "value?.a", "value?.[0]", "value?.a?.b", "key", "key?.a", "headers.a"];
  const tests = ["== $", "=== $", "?.includes($)", "?.startsWith($)", "?.some(x => x == $)"];
  const literals = ["c-42", "42", "a,b", "x/y", 'q"r', "café", "true", "[object Object]", "ff00", "c42fc42f"];
  for (const [path, comparison, literal] of fc.sample(
    fc.tuple(...[paths, tests, literals].map((list) => fc.constantFrom(...list))),
    { seed: 9, numRuns: 140 },
  )) {
    const filter = `${path} ${comparison.replace("$", JSON.stringify(literal))}`;
    expect(scanRecords(RECORDS, { filter }).offsets, filter).toEqual(inSandbox(filter).matches);
  }
});

test("a search in JSON.stringify's result never misses a match", () => {
  const texts = [
    "c-42",
    '"a":"c-42"',
    '"id":42',
    "42",
    "0.1",
    "null",
    "x/y",
    'q\\"r',
    "café",
    "ff00",
    "42fc",
    "link",
    "},",
  ];
  let prefiltered = 0;
  for (const path of ["value", "value?.a", "key"])
    for (const text of texts)
      prefiltered += Number(
        !expectAgreement(`JSON.stringify(${path})?.includes(${JSON.stringify(text)})`).filterErrors.isExact,
      );
  expect(prefiltered).toBeGreaterThan(10);
});

test("text search and key look-up find what decoding every record finds", () => {
  fc.assert(
    fc.property(any.searchText, fc.boolean(), (text, matchCase) => {
      for (const criteria of [{ text, matchCase }, { key: text }])
        expect(scanRecords(RECORDS, criteria).offsets).toEqual(reference(criteria).matches);
    }),
    { seed: 13, numRuns: 50 },
  );
});

test("the partial JSON reader accepts what JSON.parse accepts, and picks the same values", () => {
  const reader = new PartialJsonReader(
    new Demand(
      new Map([
        ["a", "all"],
        ["é", "all"],
        ["b", new Map([["id", "all"]])],
      ]),
    ),
  );
  const pick = ({ a, é, b }) => [a, é, b?.constructor === Object ? b.id : b?.id];
  function parsed(bytes) {
    try {
      return isUtf8(bytes) && bytes[0] === 0x7b ? pick(parseJsonValue(bytes.toString())) : undefined;
    } catch {
      return undefined;
    }
  }
  fc.assert(
    fc.property(
      fc.oneof(any.jsonObject.map(toBytes), any.damagedJson, any.damagedJson),
      fc.constantFrom("\0", '"}', "0}"),
      (bytes, after) => {
        const around = Buffer.concat([Buffer.from("{"), bytes, Buffer.from(after)]);
        const extracted = reader.value(around, 1, 1 + bytes.length);
        expect(extracted && pick(extracted)).toEqual(parsed(bytes));
        const json = reader.json(around, 1, 1 + bytes.length);
        if (json) expect(pick(JSON.parse(json))).toEqual(parsed(bytes));
        expect(around.toString("latin1").endsWith(after)).toBe(true);
      },
    ),
    { seed: 17, numRuns: 4000 },
  );
  const deep = Buffer.from('{"z":'.repeat(100_000));
  expect(reader.value(deep, 0, deep.length - 1)).toBeUndefined();
});
