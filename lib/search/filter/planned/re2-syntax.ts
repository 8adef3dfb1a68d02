// Translates a JavaScript regular expression for RE2, whose syntax and character classes differ in details.
import type { AST } from "@eslint-community/regexpp";
import type { AnyNode } from "acorn";
import { groupBy } from "@/lib/collections/lists";
import { CASE_MAY_DIFFER } from "./letter-case";
import { unplannable } from "./unplannable";

/** An inclusive range of UTF-16 code units. */
type Span = [first: number, last: number];

const FIRST_SURROGATE = 0xd800;
const LAST_UNIT = 0xffff;

const single = (unit: number): Span => [unit, unit];
const LINE_ENDS = [0x0a, 0x0d, 0x2028, 0x2029].map(single);
const SETS: Record<"digit" | "word" | "space", Span[]> = {
  digit: [[0x30, 0x39]],
  word: [[0x30, 0x39], [0x41, 0x5a], single(0x5f), [0x61, 0x7a]],
  space: [
    ...[[0x09, 0x0d] as Span, [0x2000, 0x200a] as Span],
    ...[0x20, 0xa0, 0x1680, 0x2028, 0x2029, 0x202f, 0x205f, 0x3000, 0xfeff].map(single),
  ],
};

/** `node` is the expression's place in the filter. Throws an `UnplannableError` if RE2 cannot do the same job. */
export function re2Syntax({ alternatives }: AST.Pattern, flags: string, node: AnyNode): string {
  return new Translator(flags, node).alternatives(alternatives);
}

class Translator {
  constructor(
    private readonly flags: string,
    private readonly node: AnyNode,
  ) {}

  alternatives(alternatives: AST.Alternative[]): string {
    return alternatives.map(({ elements }) => elements.map((element) => this.element(element)).join("")).join("|");
  }

  private element(element: AST.Element): string {
    switch (element.type) {
      case "Group":
      case "CapturingGroup":
        return `(?:${this.alternatives(element.alternatives)})`;
      case "Quantifier":
        return `(?:${this.element(element.element)}){${element.min},${element.max === Infinity ? "" : element.max}}`;
      case "Assertion":
        if (element.kind === "word") return element.negate ? "\\B" : "\\b";
        if (element.kind === "start") return "\\A";
        if (element.kind === "end") return "\\z";
        return unplannable(this.node, "a regular expression that looks ahead or behind");
      case "Backreference":
        return unplannable(this.node, "a regular expression with a backreference");
      case "CharacterClass": {
        const spans = element.elements.flatMap((inner) => this.spansOf(inner));
        return classOf(element.negate ? complement(spans) : spans);
      }
      default:
        return classOf(this.spansOf(element));
    }
  }

  private spansOf(element: AST.Node): Span[] {
    if (element.type === "Character") return this.written(element.value, element.value);
    if (element.type === "CharacterClassRange") return this.written(element.min.value, element.max.value);
    if (element.type !== "CharacterSet" || element.kind === "property") return unplannable(this.node);
    if (element.kind === "any") return complement(this.flags.includes("s") ? [] : LINE_ENDS);
    return element.negate ? complement(SETS[element.kind]) : SETS[element.kind];
  }

  /** The characters that a character or a range in the expression matches. */
  private written(first: number, last: number): Span[] {
    if (first >= FIRST_SURROGATE || (last >= FIRST_SURROGATE && last < LAST_UNIT))
      unplannable(this.node, "a regular expression with emoji or other uncommon characters");
    if (!this.flags.includes("i")) return [[first, last]];
    const spans: Span[] = [[first, last]];
    for (const { unit, sameLetters, isUncommon } of last < 0x80 ? ASCII_LETTERS : allLetters()) {
      if (unit > last) break;
      if (unit < first) continue;
      if (isUncommon) unplannable(this.node, "a regular expression that ignores the case of uncommon letters");
      for (const other of sameLetters) if (other < first || other > last) spans.push(single(other));
    }
    return spans;
  }
}

interface Letter {
  unit: number;
  /** The characters that the flag `i` takes for this letter. */
  sameLetters: number[];
  isUncommon: boolean;
}

/** Lists the letters of all groups in ascending order. */
function lettersIn(groups: number[][]): Letter[] {
  const letters = groups.flatMap((sameLetters) =>
    sameLetters.map((unit) => ({ unit, sameLetters, isUncommon: CASE_MAY_DIFFER.test(String.fromCharCode(unit)) })),
  );
  return letters.sort((a, b) => a.unit - b.unit);
}

const ASCII_LETTERS = lettersIn(Array.from({ length: 26 }, (_, place) => [0x41 + place, 0x61 + place]));
let knownLetters: Letter[] | undefined;

/** Every character that has another case, by JavaScript's rule. */
function allLetters(): Letter[] {
  const canonical = (unit: number): number => {
    const upper = String.fromCharCode(unit).toUpperCase();
    const becomesAscii = unit >= 0x80 && upper.charCodeAt(0) < 0x80;
    return upper.length !== 1 || becomesAscii ? unit : upper.charCodeAt(0);
  };
  if (!knownLetters) {
    const changed = Array.from({ length: LAST_UNIT }, (_, unit) => unit).filter((unit) => canonical(unit) !== unit);
    knownLetters = lettersIn([...groupBy(changed, canonical)].map(([upper, units]) => [upper, ...units]));
  }
  return knownLetters;
}

function complement(spans: Span[]): Span[] {
  const gaps: Span[] = [];
  let next = 0;
  for (const [first, last] of spans.toSorted(([a], [b]) => a - b)) {
    if (first > next) gaps.push([next, first - 1]);
    next = Math.max(next, last + 1);
  }
  return next > LAST_UNIT ? gaps : [...gaps, [next, LAST_UNIT]];
}

function classOf(spans: Span[]): string {
  const matchesNothing = "[^\\x{0}-\\x{10ffff}]";
  if (spans.length === 0) return matchesNothing;
  return `[${spans.map(([first, last]) => `\\x{${first.toString(16)}}-\\x{${last.toString(16)}}`).join("")}]`;
}
