import { type JsonObject, type JsonValue, numberOrDigits, setMember } from "@/lib/serde/json-value";
import { BACKSLASH, CLOSE_ARRAY, CLOSE_OBJECT, COMMA, DOT, OPEN_ARRAY, OPEN_OBJECT, QUOTE, ZERO } from "./json-walker";

const SPACE = 0x20;
const [LETTER_F, LETTER_N, LETTER_T] = Buffer.from("fnt");
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
/** The size of the cache of field names. It must be a power of two. */
const CACHED_NAMES = 512;

/**
 * Builds the same value as `parseJsonValue`, from bytes that `JsonWalker` has already found valid and free of non-ASCII
 * characters. On the small values that filters ask for, it is about twice as fast as `JSON.parse`.
 */
export class JsonBuilder {
  private bytes: Buffer = Buffer.alloc(0);
  private at = 0;
  /** The bytes from `textStart` on, as a string. Slicing it is much quicker than decoding each string from bytes. */
  private text = "";
  private textStart = 0;
  /** Reusing a name's string lets V8 find the property without hashing the name again. */
  private readonly names: string[] = Array.from({ length: CACHED_NAMES }, () => "");

  build(bytes: Buffer, start: number, end: number): JsonValue {
    this.bytes = bytes;
    this.at = this.textStart = start;
    this.text = bytes.toString("latin1", start, end);
    return this.value();
  }

  /** Moves to the next byte that is not white space, and returns it. */
  private peek(): number {
    const { bytes } = this;
    while ((bytes[this.at] as number) <= SPACE) this.at++;
    return bytes[this.at] as number;
  }

  private value(): JsonValue {
    const first = this.peek();
    if (first === QUOTE) return this.string();
    if (first === OPEN_OBJECT) return this.object();
    if (first === OPEN_ARRAY) return this.array();
    const { bytes, at: start } = this;
    let end = start + 1;
    while (!endsScalar(bytes[end] as number)) end++;
    this.at = end;
    if (first === LETTER_T || first === LETTER_F) return first === LETTER_T;
    return first === LETTER_N ? null : parseNumber(bytes, start, end);
  }

  private object(): JsonObject {
    const object: JsonObject = {};
    this.at++;
    while (this.peek() !== CLOSE_OBJECT) {
      const name = this.name();
      this.peek();
      this.at++;
      setMember(object, name, this.value());
      if (this.peek() === COMMA) this.at++;
    }
    this.at++;
    return object;
  }

  private array(): JsonValue[] {
    const items: JsonValue[] = [];
    this.at++;
    while (this.peek() !== CLOSE_ARRAY) {
      items.push(this.value());
      if (this.peek() === COMMA) this.at++;
    }
    this.at++;
    return items;
  }

  private string(): string {
    const { bytes, at: start, textStart } = this;
    let end = start + 1;
    let hasEscape = false;
    for (let byte = bytes[end]; byte !== QUOTE; byte = bytes[++end]) {
      if (byte !== BACKSLASH) continue;
      hasEscape = true;
      end++;
    }
    this.at = end + 1;
    if (hasEscape) return JSON.parse(this.text.slice(start - textStart, end + 1 - textStart)) as string;
    return this.text.slice(start + 1 - textStart, end - textStart);
  }

  private name(): string {
    const { bytes, names } = this;
    const start = this.at + 1;
    let end = start;
    let hash = 0;
    for (let byte = bytes[end] as number; byte !== QUOTE; byte = bytes[++end] as number) {
      if (byte === BACKSLASH) return this.string();
      hash = (hash * 31 + byte) & (CACHED_NAMES - 1);
    }
    this.at = end + 1;
    const known = names[hash] as string;
    let same = 0;
    if (known.length === end - start)
      while (same < known.length && known.charCodeAt(same) === bytes[start + same]) same++;
    if (same === end - start && same === known.length) return known;
    const name = bytes.toString("latin1", start, end);
    names[hash] = name;
    return name;
  }
}

function endsScalar(byte: number): boolean {
  return byte === COMMA || byte === CLOSE_OBJECT || byte === CLOSE_ARRAY || byte <= SPACE;
}

/**
 * Parses a JSON number. As a fast path, a number with no sign, no exponent and at most 15 bytes is computed without
 * making a string: 12.5 is 125 / 10. Both operands are then exact as doubles, so the result equals that of `Number`.
 */
export function parseNumber(bytes: Buffer, start: number, end: number): number | string {
  let digits = 0;
  let dot = end - 1;
  if (end - start <= 15) {
    let at = start;
    for (; at < end; at++) {
      const byte = bytes[at] as number;
      if (byte === DOT) dot = at;
      else if (byte >= ZERO && byte <= ZERO + 9) digits = digits * 10 + byte - ZERO;
      else break;
    }
    if (at === end) return digits / (POWERS_OF_TEN[end - 1 - dot] as number);
  }
  return numberOrDigits(bytes.toString("latin1", start, end));
}
