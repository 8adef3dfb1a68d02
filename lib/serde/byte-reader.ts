import type { Type } from "protobufjs";
import { MAX_DEPTH, TOO_DEEP } from "@/lib/text/payload-formats";
import { DecodeError, throwIfBug } from "./decoded";
import type { DecodedValue } from "./json-value";
import type { LogicalType } from "./logical-types";
import { type Note, type Notes, withNote } from "./notes";
import { hasReplacedBytes, NOT_UTF8 } from "./utf8";

/**
 * The most values (fields, array items and so on) that any payload may decode to. A small payload has a lower limit:
 * `BASE_VALUES`, plus `VALUES_PER_BYTE` for each of its bytes.
 */
export const MAX_VALUES = 1_000_000;
const BASE_VALUES = 5000;
const VALUES_PER_BYTE = 100;
const SHORT_STRING_BYTES = 12;

export interface ReadOptions {
  start?: number;
  /** Fail on a string that is not valid UTF-8. Set it when the format is only a guess, to reject more wrong guesses. */
  strict?: boolean;
  /** Looks up the Protobuf type named in an `Any`, for when the record's schema does not import that type. */
  findType?: (fullName: string) => Type | undefined;
}

/**
 * Reads one payload of a binary format. The bytes are untrusted, so it checks every length against the bytes that are
 * left, limits the nesting depth and the number of values, and throws a `DecodeError` when a check fails.
 */
export class ByteReader {
  at = 0;
  end = 0;
  /** True once `integer` has returned a `bigint`. The result then cannot go through `JSON.stringify`. */
  sawBigInt = false;
  /** True if a field or a map's key may have occurred twice, so that the result lacks its earlier value. */
  sawRepeat = false;
  /**
   * The notes on the value that was read last, such as the date that a number stands for. The code that reads the
   * enclosing array or object collects them with `takeNotes`.
   */
  notes: Notes | undefined = undefined;
  private valuesLeft = 0;
  private depth = 0;

  constructor(
    public bytes: Buffer,
    readonly options: ReadOptions = {},
  ) {
    this.restart(bytes, 0, bytes.length);
    this.take(options.start ?? 0);
  }

  /** Starts on another payload, which may lie inside a larger buffer. A search reuses one reader for all records. */
  restart(bytes: Buffer, start: number, length: number): void {
    this.bytes = bytes;
    this.at = start;
    this.end = start + length;
    this.sawBigInt = this.sawRepeat = false;
    this.notes = undefined;
    this.valuesLeft = Math.min(MAX_VALUES, BASE_VALUES + VALUES_PER_BYTE * length);
    this.depth = 0;
  }

  /** Advances by `length` bytes, and returns the position at which they start. */
  take(length: number): number {
    if (!(length >= 0 && length <= this.end - this.at)) throw new DecodeError("it ends before its last field does");
    const start = this.at;
    this.at += length;
    return start;
  }

  byte(): number {
    return this.bytes[this.take(1)] as number;
  }

  slice(length: number): Buffer {
    return this.bytes.subarray(this.take(length), this.at);
  }

  base64(length: number): string {
    return this.asBase64(this.slice(length));
  }

  asBase64(bytes: Buffer): string {
    if (bytes.length > 0) this.note({ kind: "bytes", bytes });
    return bytes.toString("base64");
  }

  string(length: number): string {
    const { bytes } = this;
    const start = this.take(length);
    // For a short ASCII string, this loop is faster than the native call in `Buffer.toString`.
    if (length <= SHORT_STRING_BYTES) {
      let text = "";
      let at = start;
      while (at < this.at && (bytes[at] as number) < 0x80) text += String.fromCharCode(bytes[at++] as number);
      if (at === this.at) return text;
    }
    const text = bytes.toString("utf8", start, this.at);
    return text.includes("\uFFFD") ? this.asText(bytes.subarray(start, this.at)) : text;
  }

  asText(bytes: Buffer): string {
    const text = bytes.toString();
    if (!hasReplacedBytes(text, bytes)) return text;
    if (this.options.strict) throw new DecodeError("a string is not UTF-8");
    this.note(NOT_UTF8);
    return text;
  }

  note(note: Note): void {
    this.notes = withNote(this.notes, note);
  }

  noteAs({ kind, describe }: LogicalType, value: DecodedValue): DecodedValue {
    this.note({ kind, value, describe });
    return value;
  }

  /** Notes that the value that was read last takes the place of an earlier value of the same field. */
  noteReplaced(value: DecodedValue, notes: Notes | undefined): void {
    this.sawRepeat = true;
    this.note({ kind: "replaces", value, notes });
  }

  takeNotes(): Notes | undefined {
    const { notes } = this;
    this.notes = undefined;
    return notes;
  }

  /**
   * Reads an unsigned varint of up to 64 bits. Returns a number if it takes at most 7 bytes, and otherwise a bigint.
   */
  varint(): number | bigint {
    // Most varints are lengths, tags or small numbers of one byte. This method is short so that V8 inlines it.
    const first = this.bytes[this.at] as number;
    if (first >= 0x80 || this.at >= this.end) return this.longVarint();
    this.at++;
    return first;
  }

  zigzag(): number | bigint {
    const first = this.bytes[this.at] as number;
    if (first >= 0x80 || this.at >= this.end) return this.longZigzag();
    this.at++;
    return (first >> 1) ^ -(first & 1);
  }

  private longVarint(): number | bigint {
    let value = 0;
    for (let scale = 1; scale < 2 ** 49; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    let long = BigInt(value);
    for (let shift = 49n; shift < 64n; shift += 7n) {
      const byte = this.byte();
      long |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80 && long < 2n ** 64n) return long;
    }
    throw new DecodeError("an integer has more than 64 bits");
  }

  private longZigzag(): number | bigint {
    const raw = this.longVarint();
    if (typeof raw === "bigint") return this.integer((raw >> 1n) ^ -(raw & 1n));
    return raw % 2 === 0 ? raw / 2 : -(raw + 1) / 2;
  }

  /** Converts to a number if that loses no digits, and otherwise keeps the bigint. */
  integer(value: bigint): number | bigint {
    if (Number.isSafeInteger(Number(value))) return Number(value);
    this.sawBigInt = true;
    return value;
  }

  /**
   * Counts decoded values against the payload's limit. The payload's size alone does not bound memory, because nulls,
   * defaults and field names take up no bytes in it.
   */
  countValues(values: number): void {
    this.valuesLeft -= values;
    if (this.valuesLeft < 0) throw new DecodeError("it holds more values than the limit for its size");
  }

  /** Call this at the start of an array or an object. It enforces the limit on nesting. */
  enter(): void {
    if (++this.depth > MAX_DEPTH) throw new DecodeError(TOO_DEEP);
  }

  /** Call this at the end of an array or an object, with the notes collected from its items or fields. */
  leave(notes: Notes | undefined): void {
    this.depth--;
    this.notes = notes;
  }

  /**
   * Tries `read`. If the bytes are not valid for it, this rewinds the reader and returns undefined. Exceeding the limit
   * on the number of decoded values still throws.
   */
  attempt(read: (reader: ByteReader) => DecodedValue): DecodedValue | undefined {
    const { at, end, depth, notes } = this;
    try {
      return read(this);
    } catch (error) {
      throwIfBug(error);
      if (this.valuesLeft < 0) throw error;
      Object.assign(this, { at, end, depth, notes });
      return undefined;
    }
  }
}

/**
 * How much a name from the schema, such as a field name, counts against a payload's limit on decoded values. Each time
 * the name appears in the result, it counts as one value, plus one for every 32 characters.
 */
export function costOfName(name: string): number {
  return 1 + (name.length >> 5);
}
