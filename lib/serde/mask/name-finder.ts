import { looseName } from "@/lib/policy/masks";
import { isAscii } from "./paths";

const [HYPHEN, BACKSLASH, UNDERSCORE, LETTER_U] = [0x2d, 0x5c, 0x5f, 0x75];
/** The bit that is set in a lower-case ASCII letter, and clear in its capital. */
const LOWER_CASE = 0x20;
/** The only character outside ASCII that a loose name turns into an ASCII letter: it becomes "k". */
const KELVIN_SIGN = Buffer.from("\u212A");
/** Nearly every payload would contain a shorter needle. */
const MIN_NEEDLE_LENGTH = 2;

/**
 * Tells quickly that some bytes cannot spell any of the names that masks look for at any depth. A search then need not
 * mask those bytes. It errs only one way: it may find a name that the masks would not.
 */
export class NameFinder {
  /** Has a 1 for each byte with which a spelling can start. */
  private readonly starts = new Uint8Array(256);

  /** Returns undefined if there are no names, or if one cannot be recognized by its ASCII letters. */
  static for(names: readonly string[]): NameFinder | undefined {
    const needles = names.map(looseName).map((name) => (isAscii(name) ? longestRunOfLetters(name) : ""));
    if (needles.length === 0 || needles.some(({ length }) => length < MIN_NEEDLE_LENGTH)) return undefined;
    return new NameFinder([...new Set(needles)].map((needle) => Buffer.from(needle)));
  }

  private constructor(private readonly needles: readonly Buffer[]) {
    for (const [first = 0] of needles) this.starts[first] = this.starts[first ^ LOWER_CASE] = 1;
    this.starts[BACKSLASH] = this.starts[KELVIN_SIGN[0] as number] = 1;
  }

  isInBytes(bytes: Buffer, start: number, end: number): boolean {
    const { starts } = this;
    for (let at = start; at < end; at++)
      if (starts[bytes[at] as number] === 1 && this.startsAt(bytes, at, end)) return true;
    return false;
  }

  isInWords(words: readonly string[]): boolean {
    const bytes = Buffer.from(words.join());
    return this.isInBytes(bytes, 0, bytes.length);
  }

  private startsAt(bytes: Buffer, at: number, end: number): boolean {
    // JSON can write any letter as a \u escape.
    if (bytes[at] === BACKSLASH) return bytes[at + 1] === LETTER_U;
    if (bytes[at] === KELVIN_SIGN[0]) return bytes[at + 1] === KELVIN_SIGN[1] && bytes[at + 2] === KELVIN_SIGN[2];
    for (const needle of this.needles) if (spells(needle, bytes, at, end)) return true;
    return false;
  }
}

function longestRunOfLetters(name: string): string {
  return name.split(/[^a-z]/).reduce((longest, run) => (run.length > longest.length ? run : longest));
}

/** Compares loosely. It also skips backslashes, as `quotesName` does. */
function spells(needle: Buffer, bytes: Buffer, start: number, end: number): boolean {
  let matched = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at] as number;
    if ((byte | LOWER_CASE) === needle[matched]) {
      if (++matched === needle.length) return true;
    } else if (byte !== UNDERSCORE && byte !== HYPHEN && byte !== BACKSLASH) return false;
  }
  return false;
}
