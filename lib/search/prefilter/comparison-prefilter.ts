import type { RecordReader } from "@/lib/kafka/log/records";
import { parseNumber } from "@/lib/serde/partial/json-builder";
import { BACKSLASH, COLON, MINUS, OPEN_OBJECT, QUOTE, ZERO } from "@/lib/serde/partial/json-walker";
import type { Comparison } from "../filter/planned/requirements";
import type { RecordView } from "../record-view";
import { type RangeSearch, searchExactly, searchIgnoringCase } from "./byte-search";
import { PARTS, type Prefilter } from "./prefilter";
import { isTextInRawBytes } from "./raw-text";

/** The names that JSON can spell in only one way, apart from \u escapes. */
const PLAIN_NAME = /^[\w $@.-]{1,200}$/;
const NUMBER_BYTES = new Uint8Array(256);
for (const byte of Buffer.from("0123456789.eE+-")) NUMBER_BYTES[byte] = 1;
const SPACE = 0x20;
const findUnicodeEscape = searchExactly("\\u");

/** A test is dropped if it has ruled out less than `MIN_SHARE` of the first `SAMPLE_SIZE` records that it has seen. */
const SAMPLE_SIZE = 200;
const MIN_SHARE = 0.3;

interface FieldTest {
  findName: RangeSearch;
  nameLength: number;
  accepts: Comparison["accepts"];
}

/** A record is ruled out if it fails all of these fields' comparisons. */
interface Test {
  fields: FieldTest[];
  seen: number;
  ruledOut: number;
}

/**
 * Rules out JSON values that fail a filter's comparison with a constant, without parsing them. For `value.total > 2000`,
 * it finds each `"total":` in the bytes and reads the number or string after it.
 */
export class ComparisonPrefilter implements Prefilter {
  private hasEscapes = false;

  /** Like `BytePrefilter`, it would read masked fields, so it returns undefined if the caller has any mask. */
  static for(required: Comparison[][], view: RecordView): ComparisonPrefilter | undefined {
    const usable = required.filter((any) => any.length > 0 && any.every(({ name }) => PLAIN_NAME.test(name)));
    if (usable.length === 0 || view.hasMasks || !view.isPlain("value")) return undefined;
    const testOf = ({ name, accepts }: Comparison): FieldTest => ({
      findName: searchIgnoringCase(`"${name}"`),
      nameLength: name.length + 2,
      accepts,
    });
    return new ComparisonPrefilter(usable.map((any) => ({ fields: any.map(testOf), seen: 0, ruledOut: 0 })));
  }

  private constructor(private tests: Test[]) {}

  beginBatch({ bytes }: RecordReader): void {
    this.hasEscapes = this.tests.length > 0 && findUnicodeEscape(bytes, 0) >= 0;
  }

  partsToTest(reader: RecordReader): number {
    const { bytes, valueStart, valueLength } = reader;
    const end = valueStart + valueLength;
    if (bytes[valueStart] !== OPEN_OBJECT || !isTextInRawBytes(bytes, valueStart, valueLength, "strings"))
      return PARTS.all;
    if (!reader.hasPlainHeaders()) return PARTS.all;
    for (const test of this.tests) {
      test.seen++;
      if (failsAll(test.fields, bytes, valueStart, end)) {
        // An escape could spell the name of another such field.
        if (this.hasEscapes && findUnicodeEscape(bytes.subarray(valueStart, end), 0) >= 0) return PARTS.all;
        test.ruledOut++;
        return PARTS.none;
      }
      if (test.seen >= SAMPLE_SIZE && test.ruledOut < MIN_SHARE * test.seen)
        this.tests = this.tests.filter((other) => other !== test);
    }
    return PARTS.all;
  }
}

function failsAll(fields: FieldTest[], bytes: Buffer, start: number, end: number): boolean {
  for (const field of fields) if (!fails(field, bytes, start, end)) return false;
  return true;
}

/**
 * True if the value has fields of this name, and each of them holds a number or a string that is not accepted. A value with no such
 * field cannot match either, but it is left to the filter, which may throw on it and must be able to report that.
 */
function fails({ findName, nameLength, accepts }: FieldTest, bytes: Buffer, start: number, end: number): boolean {
  let hasField = false;
  for (let found = findName(bytes, start, end); found >= 0; found = findName(bytes, found + 1, end)) {
    const colon = afterSpace(bytes, found + nameLength, end);
    if (bytes[colon] !== COLON) continue;
    const value = scalarAt(bytes, afterSpace(bytes, colon + 1, end), end);
    if (value === undefined || accepts(value)) return false;
    hasField = true;
  }
  return hasField;
}

/** Reads a number, or a string without escapes. Returns undefined for any other value. */
function scalarAt(bytes: Buffer, start: number, end: number): number | string | undefined {
  const first = bytes[start] as number;
  let at = start + 1;
  if (first === QUOTE) {
    while (at < end && bytes[at] !== QUOTE && bytes[at] !== BACKSLASH) at++;
    return bytes[at] === QUOTE ? bytes.toString("utf8", start + 1, at) : undefined;
  }
  if (first !== MINUS && (first < ZERO || first > ZERO + 9)) return undefined;
  while (at < end && NUMBER_BYTES[bytes[at] as number] === 1) at++;
  const number = parseNumber(bytes, start, at);
  // The start of Python's -Infinity is not a number.
  return Number.isNaN(number) ? undefined : number;
}

function afterSpace(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && (bytes[at] as number) <= SPACE) at++;
  return at;
}
