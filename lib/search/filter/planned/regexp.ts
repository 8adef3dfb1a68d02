// Runs a filter's regular expression in linear time. JavaScript's own engine backtracks, and can take years on a short
// text. So the expression is translated for RE2, whose syntax and character classes differ in details.
import type { AST } from "@eslint-community/regexpp";
import type { AnyNode } from "acorn";
import { lazyPackage } from "@/lib/cache/lazy-package";
import { groupBy } from "@/lib/collections/lists";
import { CASE_MAY_DIFFER } from "./letter-case";
import type { LinearSearch } from "./plan";
import { unplannable } from "./unplannable";

const regexpp = lazyPackage<typeof import("@eslint-community/regexpp")>("@eslint-community/regexpp");
const re2 = lazyPackage<typeof import("re2js")>("re2js");

/** The most instructions that a compiled expression may have. A repetition such as `{1,50}` multiplies them. */
const MAX_PROGRAM_SIZE = 5000;

/** An inclusive range of UTF-16 code units. */
type Span = [first: number, last: number];

const FIRST_SURROGATE = 0xd800;
const LAST_UNIT = 0xffff;
const SURROGATES = /[\ud800-\udfff]/g;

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
export function linearSearch(source: string, flags: string, node: AnyNode): LinearSearch {
  if (!/^g?i?s?$/.test([...flags].sort().join("")))
    unplannable(node, "a regular expression with other flags than g, i and s");
  try {
    const { alternatives } = new (regexpp().RegExpParser)({ ecmaVersion: 2023 }).parsePattern(source);
    const compiled = re2().RE2JS.compile(new Translator(flags, node).alternatives(alternatives));
    if (compiled.programSize() > MAX_PROGRAM_SIZE) unplannable(node, "a very large regular expression");
    // JavaScript matches the two halves of an emoji one by one, and RE2 would take them as one character. The
    // expression names no such half, so any other character that it cannot name stands in for them.
    return (text) => compiled.test(text.replace(SURROGATES, "\ue000"));
  } catch (error) {
    // A RangeError is a stack overflow in the parser.
    if (error instanceof SyntaxError || error instanceof RangeError || error instanceof re2().RE2JSException)
      unplannable(node, "a regular expression that is invalid or very large");
    throw error;
  }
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
    const isInRange = (unit: number): boolean => unit >= first && unit <= last;
    const others = sameLetters()
      .filter((units) => units.some(isInRange))
      .flat();
    if (others.some((unit) => isInRange(unit) && CASE_MAY_DIFFER.test(String.fromCharCode(unit))))
      unplannable(this.node, "a regular expression that ignores the case of uncommon letters");
    return [[first, last], ...others.map(single)];
  }
}

let letterGroups: number[][] | undefined;

/** The groups of characters that the flag `i` takes for the same letter, by JavaScript's rule. */
function sameLetters(): number[][] {
  const canonical = (unit: number): number => {
    const upper = String.fromCharCode(unit).toUpperCase();
    const becomesAscii = unit >= 0x80 && upper.charCodeAt(0) < 0x80;
    return upper.length !== 1 || becomesAscii ? unit : upper.charCodeAt(0);
  };
  if (!letterGroups) {
    const changed = Array.from({ length: LAST_UNIT }, (_, unit) => unit).filter((unit) => canonical(unit) !== unit);
    letterGroups = [...groupBy(changed, canonical)].map(([upper, units]) => [upper, ...units]);
  }
  return letterGroups;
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
