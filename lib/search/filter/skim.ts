import { isUtf8 } from "node:buffer";
import { type JsonObject, type JsonValue, numberOrDigits, parseJsonValue, setMember } from "@/lib/serde/json-value";
import type { Selection } from "./reads";

const MAX_DEPTH = 64;
/** Every position after a fault is this one. It is past any end, so loops stop without a check of their own. */
const BAD = 0x3fffffff;

const QUOTE = 0x22;
const PLUS = 0x2b;
const COMMA = 0x2c;
const MINUS = 0x2d;
const DOT = 0x2e;
const ZERO = 0x30;
const COLON = 0x3a;
const OPEN_ARRAY = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_ARRAY = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;

/** 1 for the bytes that a string holds as they are. */
const PLAIN = new Uint8Array(256).fill(1, 0x20, 0x80);
PLAIN[QUOTE] = PLAIN[BACKSLASH] = 0;
const SHORT_ESCAPES = Buffer.from('"\\/bfnrt');
const WORDS = ["true", "false", "null"].map((word) => Buffer.from(word));
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

interface Field {
  name: string;
  bytes: Buffer;
  /** Undefined when all of it is wanted. */
  fields: Field[] | undefined;
}

function fieldsOf(selection: Map<string, Selection>): Field[] {
  return [...selection].map(([name, inner]) => ({
    name,
    bytes: Buffer.from(name),
    fields: inner === "all" ? undefined : fieldsOf(inner),
  }));
}

/**
 * Takes a few members out of a JSON object without building the rest. It still checks every byte, and lets a repeated
 * name's last value stand, so it gives what `JSON.parse` would.
 */
export class Skimmer {
  private readonly fields: Field[];
  private bytes: Buffer = Buffer.alloc(0);
  private end = 0;
  private sawEscape = false;
  private sawNonAscii = false;

  constructor(selection: Map<string, Selection>) {
    this.fields = fieldsOf(selection);
  }

  /** Undefined unless the bytes are a JSON object, from their first byte, of no great depth. */
  skim(bytes: Buffer, start: number, end: number): JsonObject | undefined {
    if (start >= end || bytes[start] !== OPEN_OBJECT) return undefined;
    this.bytes = bytes;
    this.end = end;
    this.sawNonAscii = false;
    const picked: JsonObject = {};
    if (this.space(this.object(start, 0, this.fields, picked)) !== end) return undefined;
    return this.sawNonAscii && !isUtf8(bytes.subarray(start, end)) ? undefined : picked;
  }

  /** Each of these takes the position of a value's first byte, and gives the position after its last. */
  private value(at: number, depth: number): number {
    const first = this.byte(at);
    if (first === QUOTE) return this.string(at);
    if (first === OPEN_OBJECT) return this.object(at, depth + 1, undefined, undefined);
    if (first === OPEN_ARRAY) return this.array(at, depth + 1);
    return first > 0x60 ? this.word(at) : this.number(at);
  }

  private object(at: number, depth: number, fields: Field[] | undefined, picked: JsonObject | undefined): number {
    if (depth > MAX_DEPTH) return BAD;
    at = this.space(at + 1);
    if (this.byte(at) === CLOSE_OBJECT) return at + 1;
    while (this.byte(at) === QUOTE) {
      this.sawEscape = false;
      const nameEnd = this.string(at);
      const colon = this.space(nameEnd);
      if (this.byte(colon) !== COLON) return BAD;
      const field = fields && this.fieldNamed(at, nameEnd, fields);
      at = this.space(colon + 1);
      at = this.space(field && picked ? this.pick(at, depth, field, picked) : this.value(at, depth));
      const next = this.byte(at);
      if (next !== COMMA) return next === CLOSE_OBJECT ? at + 1 : BAD;
      at = this.space(at + 1);
    }
    return BAD;
  }

  private array(at: number, depth: number): number {
    if (depth > MAX_DEPTH) return BAD;
    at = this.space(at + 1);
    if (this.byte(at) === CLOSE_ARRAY) return at + 1;
    for (;;) {
      at = this.space(this.value(at, depth));
      const next = this.byte(at);
      if (next !== COMMA) return next === CLOSE_ARRAY ? at + 1 : BAD;
      at = this.space(at + 1);
    }
  }

  private string(at: number): number {
    const { bytes, end } = this;
    for (at++; at < end; at++) {
      const byte = bytes[at] as number;
      if (PLAIN[byte] === 1) continue;
      if (byte === QUOTE) return at + 1;
      if (byte === BACKSLASH) at = this.escape(at) - 1;
      else if (byte < 0x20) break;
      else this.sawNonAscii = true;
    }
    return BAD;
  }

  private escape(at: number): number {
    this.sawEscape = true;
    const letter = this.byte(at + 1);
    if (letter !== 0x75) return letter > 0 && SHORT_ESCAPES.includes(letter) ? at + 2 : BAD;
    return /^[\da-f]{4}$/i.test(this.bytes.toString("latin1", at + 2, at + 6)) ? at + 6 : BAD;
  }

  private number(at: number): number {
    if (this.byte(at) === MINUS) at++;
    at = this.byte(at) === ZERO ? at + 1 : this.digits(at);
    if (this.byte(at) === DOT) at = this.digits(at + 1);
    if ((this.byte(at) | 0x20) !== 0x65) return at;
    const sign = this.byte(at + 1);
    return this.digits(sign === PLUS || sign === MINUS ? at + 2 : at + 1);
  }

  private digits(start: number): number {
    let at = start;
    for (let byte = this.byte(at); byte >= ZERO && byte <= ZERO + 9; byte = this.byte(at)) at++;
    return at > start ? at : BAD;
  }

  private word(at: number): number {
    for (const word of WORDS) if (this.holds(at, word)) return at + word.length;
    return BAD;
  }

  private space(at: number): number {
    for (let byte = this.byte(at); byte <= 0x20; byte = this.byte(++at)) {
      if (byte !== 0x20 && byte !== 0x0a && byte !== 0x0d && byte !== 0x09) break;
    }
    return at;
  }

  private byte(at: number): number {
    return at < this.end ? (this.bytes[at] as number) : -1;
  }

  private holds(at: number, expected: Buffer): boolean {
    for (let index = 0; index < expected.length; index++) if (this.byte(at + index) !== expected[index]) return false;
    return true;
  }

  private fieldNamed(start: number, end: number, fields: Field[]): Field | undefined {
    if (this.sawEscape) {
      const name = this.parse(start, end);
      return fields.find((field) => field.name === name);
    }
    for (const field of fields)
      if (field.bytes.length === end - start - 2 && this.holds(start + 1, field.bytes)) return field;
    return undefined;
  }

  private pick(start: number, depth: number, { name, fields }: Field, picked: JsonObject): number {
    if (fields && this.byte(start) === OPEN_OBJECT) {
      const inner: JsonObject = {};
      setMember(picked, name, inner);
      return this.object(start, depth + 1, fields, inner);
    }
    this.sawEscape = false;
    const end = this.value(start, depth);
    if (end <= this.end) setMember(picked, name, this.parse(start, end));
    return end;
  }

  /** The bytes have been checked. */
  private parse(start: number, end: number): JsonValue {
    const first = this.byte(start);
    if (first === QUOTE && !this.sawEscape) return this.bytes.toString("utf8", start + 1, end - 1);
    if (first !== QUOTE && first < OPEN_ARRAY) return this.parseNumber(start, end);
    return parseJsonValue(this.bytes.toString("utf8", start, end));
  }

  /** Up to 15 digits and a power of ten are both exact in a double, so their quotient is correctly rounded. */
  private parseNumber(start: number, end: number): number | string {
    let digits = 0;
    let dot = end - 1;
    for (let at = start; end - start <= 15; at++) {
      if (at === end) return digits / (POWERS_OF_TEN[end - 1 - dot] as number);
      const byte = this.byte(at);
      if (byte === DOT) dot = at;
      else if (byte >= ZERO && byte <= ZERO + 9) digits = digits * 10 + byte - ZERO;
      else break;
    }
    return numberOrDigits(this.bytes.toString("latin1", start, end));
  }
}
