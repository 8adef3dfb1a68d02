import { type Notes, someBytes } from "@/lib/serde/notes";
import type { Rendering } from "@/lib/serde/rendering";
import { textPattern } from "@/lib/text/pattern";

/** With more digits, the arithmetic in `checkNumber` would not be exact, or a number could be printed as 1e-7. */
const MAX_SCALE_DIGITS = 7;

/**
 * Collects what a text search needs to know while a reader walks through one payload. The search then looks at the raw
 * bytes itself, apart from the hidden ranges. The probe covers the rest of the payload's text: names from the schema,
 * numbers, and parts that masks have rebuilt.
 */
export class TextProbe {
  /** True if the payload may contain a needle in text that is not in its raw bytes. */
  mayMatch = false;
  /** The start and the end of each range of bytes that the search must not look at, in ascending order. */
  readonly hidden: number[] = [];
  private readonly patterns: RegExp[];
  /** 1000 if every needle has at least four digits in a row, 100 for three, and so on. */
  private readonly digitScale: number;

  /** Each needle must lie within one token of the JSON text, such as one name, string or number. */
  constructor(private readonly needles: readonly string[]) {
    this.patterns = needles.map((needle) => textPattern(needle, false));
    const longestRun = (needle: string): number => Math.max(0, ...needle.split(/\D/).map(({ length }) => length));
    this.digitScale = 10 ** (Math.min(MAX_SCALE_DIGITS, ...needles.map(longestRun)) - 1);
  }

  restart(): void {
    this.mayMatch = false;
    if (this.hidden.length > 0) this.hidden.length = 0;
  }

  hide(start: number, end: number): void {
    this.hidden.push(start, end);
  }

  check(json: string, notes?: Notes): void {
    // JSON can write any character as a \u escape.
    this.mayMatch ||= this.isIn(json) || json.includes("\\u");
    if (notes) this.mayMatch ||= someBytes(notes, (bytes) => this.isIn(bytes.toString()));
  }

  checkNumber(number: number): void {
    // Printing a number is slow. Most numbers have too few digits, before and after the point, to contain a needle.
    const scale = this.digitScale;
    const isShort = scale > 1 && Math.abs(number) < scale && Math.round(number * scale) / scale === number;
    if (!isShort) this.mayMatch ||= this.isIn(String(number));
  }

  couldBeIn({ words = [], characters }: Rendering): boolean {
    return words.some((word) => this.isIn(word)) || this.needles.some((needle) => characters?.test(needle));
  }

  private isIn(text: string): boolean {
    return this.patterns.some((pattern) => pattern.test(text));
  }
}
