import { inspect } from "node:util";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { allBut, parseMaskedField } from "@/lib/policy/masks";
import { RecordDecoder } from "@/lib/serde/decoder";
import { shape, UNREADABLE_WRITERS, VISIBLE, WRITERS } from "@/lib/serde/testing/planted";
import { EXPORT_FORMATS } from "./export";
import { TextSearch } from "./match/text";
import { batchOf, scanRecords } from "./testing/scan-log";

afterEach(() => vi.restoreAllMocks());

const SECRETS = ["s3cr3t-4711", "another, and longer, s3cr3t"];
const THROWS_IT = "throw new Error(JSON.stringify([key, value]).split('city').join(''))";
const READS_IT = "JSON.stringify([key, value]).length % 2 == 0";
const FINDS_IT = `value.city == "${SECRETS[0]}" || JSON.stringify(value).includes("${SECRETS[0]}")`;

/** The forms in which the secret could leak: text, hex, and Base64 at each of its three possible alignments. */
function spellingsOf(secret) {
  const shifted = [0, 1, 2].map((shift) => Buffer.from(secret.slice(shift, shift + 9)).toString("base64"));
  return [secret, Buffer.from(secret).toString("hex"), ...shifted];
}

/**
 * Runs a search, and adds how often it took each of the slow steps that follow a pre-filter. A user can see that as the
 * time that the search takes. So a text that hits the secret must have the same cost as one that misses it.
 */
function withCost(search) {
  const spies = [vi.spyOn(RecordDecoder.prototype, "decode"), vi.spyOn(TextSearch.prototype, "isIn")];
  for (const spy of spies) spy.mockClear();
  return { ...search(), cost: spies.map((spy) => spy.mock.calls.length) };
}

/**
 * Collects all that a user can learn about one record: its rows, raw bytes and exports, and the results, errors and cost
 * of searches and filters.
 */
function observe({ plan, ...record }, masks) {
  const batch = batchOf([record]);
  const scan = (criteria, detail = "preview") => scanRecords(batch, criteria, masks, { decoding: plan, detail });
  const [row] = scan({}, "whole").rows;
  const searches = [
    ...SECRETS.flatMap(spellingsOf).map((text) => ({ text })),
    ...[{ key: SECRETS[0] }, { filter: THROWS_IT }, { filter: READS_IT }, { filter: FINDS_IT }],
  ];
  return {
    row,
    raw: scan({}, "raw").rows,
    exports: Object.values(EXPORT_FORMATS).map(({ line }) => line(row)),
    searches: searches.map((criteria) => withCost(() => scan(criteria))),
  };
}

/** The ways to write a mask that hides the secret. Each leaves at least one `city` readable. */
const MASKS = {
  "a path": (part, { path }) => [parseMaskedField(part + path)],
  "a name at any depth": (part, { pathAtAnyDepth }) => [parseMaskedField(part + pathAtAnyDepth)],
  // A container file is shown as a list, and a windowed key is wrapped in an object.
  keep: (part) => allBut([".city", "[*].city", ".key.city"].map((path) => parseMaskedField(part + path))),
  "keep at any depth": (part) => allBut([parseMaskedField(`${part}..city`)]),
};

function expectHidden(write, planted, masksOf) {
  const [first, second] = SECRETS.map((secret) => write(planted, secret));
  const part = "key" in first ? "key" : "value";
  const masks = masksOf(part, planted);
  const seen = observe(first, masks);
  const everything =
    inspect(seen, { depth: null, maxStringLength: null }) + Buffer.from(seen.raw[0][part].base64, "base64");
  for (const spelling of spellingsOf(SECRETS[0])) expect(everything).not.toContain(spelling);
  // A record that differs only in its secret must look exactly the same to the user.
  expect(observe(second, masks)).toEqual(seen);

  const { plan, ...record } = first;
  expect(scanRecords([record], { text: SECRETS[0] }, [], { decoding: plan }).offsets, "found with no mask").toEqual([
    0,
  ]);
  return seen.row[part];
}

describe.each(Object.entries(MASKS))("%s", (_, masksOf) => {
  const numRuns = masksOf === MASKS["a path"] ? 25 : 3;

  test.each(Object.entries(WRITERS))("holds on %s, and leaves the rest readable", (_, write) => {
    const property = fc.property(shape, (planted) => {
      const { text, error } = expectHidden(write, planted, masksOf);
      expect(error).toBeUndefined();
      expect(text).toContain(`"${VISIBLE}"`);
      expect(text).toContain("[masked]");
    });
    fc.assert(property, { seed: 12, numRuns });
  });

  test.each(Object.entries(UNREADABLE_WRITERS))("withholds %s", (_, write) => {
    const property = fc.property(shape, (planted) => {
      expect(expectHidden(write, planted, masksOf)).toMatchObject({ format: "withheld", text: "" });
    });
    fc.assert(property, { seed: 12, numRuns: Math.min(numRuns, 5) });
  });

  test("holds on JSON that is held in a string", () => {
    const write = (planted, secret) => {
      const { plan, value } = WRITERS.JSON(planted, secret);
      return { plan, value: JSON.stringify({ [planted.levels[0].name]: value, city: VISIBLE }) };
    };
    const property = fc.property(shape, (planted) => {
      expect(expectHidden(write, planted, masksOf).text).toContain(`"${VISIBLE}"`);
    });
    fc.assert(property, { seed: 12, numRuns });
  });
});
