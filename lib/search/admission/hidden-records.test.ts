import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { RecordReader } from "@/lib/kafka/log/records";
import { buildBatch } from "@/lib/kafka/testing/batches";
import { rulesOf } from "@/lib/policy/testing/policies";
import { RecordDecoder } from "@/lib/serde/decoder";
import { EXPORT_FORMATS } from "../export";
import { Filter } from "../match/filter";
import { TextSearch } from "../match/text";
import { batchOf, scanLog, scanRecords, stopScanClock } from "../testing/scan-log";
import { ENCODINGS } from "../testing/typed-records";
import { plainRulesOf } from "./plain-rules";

afterEach(() => vi.restoreAllMocks());

const TYPE = { fields: ["tenant", "note"].map((name) => ({ name, type: "string" })) };
const RULES = [{ "headers.tenant": ["acme"] }, { "value.tenant": ["/ac.+/"] }, { key: ["/acme-.*/"] }];
const GUESS = "s3cr3t";

const SEARCHES = [
  {},
  { text: GUESS },
  { text: "Porto" },
  { key: `globex-${GUESS}` },
  { filter: `value.note == "${GUESS}"` },
  { filter: `value.note == "Porto" && value.missing.field` },
  { filter: "throw new Error(JSON.stringify([key, value, headers]))" },
  { filter: "value.note.length > 5" },
  { filter: "new Set([value.note]).has('Porto')" },
];

const note = fc.constantFrom("Porto", "Lisbon", GUESS, `a much longer ${GUESS} note`, "\u0001é");
const hidden = fc.record({ note, kind: fc.constantFrom("whole", "cut short", "tombstone", "absent") });
/** Each offset holds an admitted record's note, or what each of two logs has there in place of one. */
const offsets = fc.array(fc.oneof(note, fc.tuple(hidden, hidden)), { minLength: 4, maxLength: 12 });

function logOf(contents, side, write) {
  const recordOf = (tenant, text) => {
    const { value, headers = [] } = write({ tenant, note: text });
    return { key: `${tenant}-${text.replace("\u0001", "")}`, value, headers: [...headers, ["tenant", tenant]] };
  };
  const records = contents.flatMap((content, delta) => {
    if (typeof content === "string") return { delta, ...recordOf("acme", content) };
    const { kind, note: text } = content[side];
    const record = recordOf("globex", text);
    const value = { whole: record.value, "cut short": record.value.subarray(0, -2), tombstone: null }[kind];
    return kind === "absent" ? [] : { delta, ...record, value };
  });
  return buildBatch({ baseOffset: 0, lastDelta: contents.length - 1, records });
}

/** All that a scan tells its reader. Timestamps and offsets of hidden records, which are no secret, are left out. */
function observe(log, job) {
  return SEARCHES.flatMap((criteria) =>
    [{ detail: "raw" }, { direction: "backward", maxRows: 2 }].map((more) => {
      const result = scanLog(log, { ...job, ...more, criteria });
      const exports = Object.values(EXPORT_FORMATS).flatMap(({ line }) => result.rows.map(line));
      return { ...result, reachedTimestamp: undefined, exports };
    }),
  );
}

/** How often a search takes each of its slow steps, which a reader sees as the time that it takes. */
function costOf(log, job) {
  const spies = [
    vi.spyOn(RecordDecoder.prototype, "decode"),
    vi.spyOn(RecordReader.prototype, "indexAt"),
    vi.spyOn(TextSearch.prototype, "isIn"),
    vi.spyOn(Filter.prototype, "test"),
  ];
  scanLog(log, job);
  const counts = spies.map((spy) => spy.mock.calls.length);
  for (const spy of spies) spy.mockRestore();
  return counts;
}

test.each(["JSON", "Avro", "Protobuf"])("two logs of %s that differ only in hidden records look the same", (name) => {
  stopScanClock();
  const { decoding, write } = ENCODINGS[name](TYPE);
  const property = fc.property(offsets, fc.constantFrom(...RULES), (contents, rule) => {
    const job = { decoding, rules: plainRulesOf(rulesOf(rule)) };
    const [first, second] = [0, 1].map((side) => observe(logOf(contents, side, write), job));
    expect(second).toEqual(first);
    const admitted = contents.flatMap((content, offset) => (typeof content === "string" ? String(offset) : []));
    expect(first[0].rows.map(({ offset }) => offset)).toEqual(admitted);
    expect(first[0].scanned).toBe(admitted.length);
  });
  fc.assert(property, { seed: 15, numRuns: 9 });
});

test.each(RULES)("under %j, a right guess at a hidden record costs what a wrong one does", (rule) => {
  const { write } = ENCODINGS.JSON();
  const secret = [{ kind: "whole", note: GUESS }];
  const log = logOf(["Porto", secret, "Lisbon", secret], 0, write);
  const guesses = [
    (text) => ({ text }),
    (text) => ({ key: `globex-${text}` }),
    (text) => ({ filter: `value.note == "${text}"` }),
  ];
  for (const guess of guesses) {
    const costs = (rules) => [GUESS, "wr0ng!"].map((text) => costOf(log, { rules, criteria: guess(text) }));
    const [right, wrong] = costs(plainRulesOf(rulesOf(rule)));
    expect(right).toEqual(wrong);
    expect(new Set(costs(undefined).map(String)).size, "without a rule, the cost tells them apart").toBe(2);
  }
});

test.each(RULES)("under %j, damage is not reported, and hides no other record", (rule) => {
  const rules = plainRulesOf(rulesOf(rule));
  const record = (last) => ({
    key: "acme-1",
    value: '{"tenant":"acme"}',
    headers: [
      ["tenant", "acme"],
      [last, "x"],
    ],
  });
  const batch = batchOf([record("a"), record("damaged"), record("b")]);
  // The length of the header's name claims more bytes than the record has.
  batch[batch.indexOf("damaged") - 1] = 0x7e;
  expect(scanRecords(batch, {}).rows.at(-1).error).toContain("cannot be read");
  expect(scanRecords(batch, {}, [], { rules })).toMatchObject({ offsets: [0, 2], scanned: 2 });

  const notGzip = buildBatch({ baseOffset: 0, attributes: 1, records: [{ delta: 0, ...record("a") }] });
  expect(scanRecords(notGzip, {}).rows).toHaveLength(1);
  expect(scanRecords(notGzip, {}, [], { rules })).toMatchObject({ rows: [], scanned: 0, bytes: 0 });
});
