export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const DOT = 0x2e;
export const ZERO = 0x30;
export const COLON = 0x3a;
export const OPEN_ARRAY = 0x5b;
export const CLOSE_ARRAY = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
const PLUS = 0x2b;
export const MINUS = 0x2d;
export const BACKSLASH = 0x5c;

/** The method `value` keeps its stack of open objects and arrays in the bits of one integer, so depth is limited. */
const MAX_DEPTH = 30;

function table(characters: string): Uint8Array {
  const members = new Uint8Array(256);
  for (const byte of Buffer.from(characters)) members[byte] = 1;
  return members;
}

/**
 * A lookup table with a 1 for each byte that needs no special handling inside a JSON string. Those are the ASCII
 * characters other than control characters, the quote and the backslash.
 */
const PLAIN = new Uint8Array(256).fill(1, 0x20, 0x80);
PLAIN[QUOTE] = PLAIN[BACKSLASH] = 0;
const SPACE = table(" \t\r\n");
const DIGIT = table("0123456789");
const HEX_DIGIT = table("0123456789abcdefABCDEF");
const SHORT_ESCAPE = table('"\\/bfnrt');
const WORDS = ["true", "false", "null"].map((word) => Buffer.from(word));

/**
 * Validates JSON and skips over it without building values. Each method takes the position of a token's first byte, and
 * returns the position after its last. On invalid JSON it sets `failed` and returns `end`.
 *
 * The caller must put a zero byte at `end`. Valid JSON never contains one, so it stops every loop without a bounds
 * check on each byte. This is the hottest code in a filtered search, and is written for speed.
 */
export class JsonWalker {
  bytes: Buffer = Buffer.alloc(1);
  end = 0;
  failed = false;
  sawEscape = false;
  sawUnicodeEscape = false;
  sawNonAscii = false;
  sawLongNumber = false;

  fail(): number {
    this.failed = true;
    return this.end;
  }

  space(at: number): number {
    const { bytes } = this;
    while (SPACE[bytes[at] as number] === 1) at++;
    return at;
  }

  /**
   * Skips one value of any type. It is a single loop, because recursive calls would cost more than reading the bytes.
   */
  value(at: number): number {
    const { bytes } = this;
    // `open` is a stack of bits. Its highest 1 marks the bottom of the stack. Each lower bit is a container that is
    // still open: 1 for an object, 0 for an array.
    let open = 1;
    let wantsName = false;
    while (true) {
      let byte = bytes[at] as number;
      if (byte <= 0x20) {
        at = this.space(at);
        byte = bytes[at] as number;
      }

      if (byte === QUOTE) {
        while (PLAIN[bytes[++at] as number] === 1);
        at = bytes[at] === QUOTE ? at + 1 : this.restOfString(at);
        if (wantsName) {
          if (bytes[at] !== COLON) {
            at = this.space(at);
            if (bytes[at] !== COLON) return this.fail();
          }
          at++;
          wantsName = false;
          continue;
        }
      } else if (wantsName) return this.fail();
      else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
        if (open >>> MAX_DEPTH !== 0) return this.fail();
        const isObject = byte === OPEN_OBJECT;
        if ((bytes[++at] as number) <= 0x20) at = this.space(at);
        if (bytes[at] !== (isObject ? CLOSE_OBJECT : CLOSE_ARRAY)) {
          open = (open << 1) | (isObject ? 1 : 0);
          wantsName = isObject;
          continue;
        }
        at++;
      } else at = byte > 0x60 ? this.word(at) : this.number(at);

      // A value has ended. Close containers until a comma announces the next value.
      for (; open !== 1; open >>= 1) {
        byte = bytes[at] as number;
        if (byte <= 0x20) {
          at = this.space(at);
          byte = bytes[at] as number;
        }
        if (byte === COMMA) break;
        if (byte !== (open & 1 ? CLOSE_OBJECT : CLOSE_ARRAY)) return this.fail();
        at++;
      }
      if (open === 1) return at;
      at++;
      wantsName = (open & 1) === 1;
    }
  }

  string(at: number): number {
    const { bytes } = this;
    while (PLAIN[bytes[++at] as number] === 1);
    return bytes[at] === QUOTE ? at + 1 : this.restOfString(at);
  }

  holds(at: number, expected: Buffer): boolean {
    for (let index = 0; index < expected.length; index++) if (this.bytes[at + index] !== expected[index]) return false;
    return true;
  }

  private restOfString(at: number): number {
    const { bytes } = this;
    for (; ; at++) {
      const byte = bytes[at] as number;
      if (PLAIN[byte] === 1) continue;
      if (byte === QUOTE) return at + 1;
      if (byte < 0x20) return this.fail();
      if (byte !== BACKSLASH) this.sawNonAscii = true;
      else {
        this.sawEscape = true;
        if (SHORT_ESCAPE[bytes[++at] as number] === 1) continue;
        if (bytes[at] !== 0x75) return this.fail();
        this.sawUnicodeEscape = true;
        for (let digit = 0; digit < 4; digit++) if (HEX_DIGIT[bytes[++at] as number] !== 1) return this.fail();
      }
    }
  }

  private number(start: number): number {
    const { bytes } = this;
    let at = bytes[start] === MINUS ? start + 1 : start;
    at = bytes[at] === ZERO ? at + 1 : this.digits(at);
    if (at - start > 15) this.sawLongNumber = true;
    if (bytes[at] === DOT) at = this.digits(at + 1);
    if (((bytes[at] as number) | 0x20) !== 0x65) return at;
    return this.digits(bytes[at + 1] === PLUS || bytes[at + 1] === MINUS ? at + 2 : at + 1);
  }

  private digits(start: number): number {
    const { bytes } = this;
    let at = start;
    while (DIGIT[bytes[at] as number] === 1) at++;
    return at > start ? at : this.fail();
  }

  private word(at: number): number {
    for (const word of WORDS) if (this.holds(at, word)) return at + word.length;
    return this.fail();
  }
}
