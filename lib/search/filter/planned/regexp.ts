// Runs a filter's regular expression in linear time. JavaScript's own engine backtracks, and can take years on a short
// text, so RE2 does the work. RE2 is slower on easy cases, though. So JavaScript's engine gets the texts that are short
// enough for even its worst case to be quick.
import type { AST } from "@eslint-community/regexpp";
import type { AnyNode } from "acorn";
import type { RE2JS } from "re2js";
import { lazyPackage } from "@/lib/cache/lazy-package";
import type { LinearSearch } from "./plan";
import { re2Syntax } from "./re2-syntax";
import { needsSandbox } from "./run";
import { unplannable } from "./unplannable";

const regexpp = lazyPackage<typeof import("@eslint-community/regexpp")>("@eslint-community/regexpp");
const re2 = lazyPackage<typeof import("re2js")>("re2js");

/** The most instructions that RE2 may compile an expression to. A repetition such as `{1,50}` multiplies them. */
const MAX_PROGRAM_SIZE = 5000;
/** The most ways in which JavaScript's engine may try to match one text. */
const MAX_ATTEMPTS = 100_000;
const TEXT_LENGTHS = [4096, 1024, 256, 128, 64, 32, 16];
const SURROGATES = /[\ud800-\udfff]/g;

/** `node` is the expression's place in the filter. Throws an `UnplannableError` if RE2 cannot do the same job. */
export function linearSearch(source: string, flags: string, node: AnyNode): LinearSearch {
  if (!/^g?i?s?$/.test([...flags].sort().join("")))
    unplannable(node, "a regular expression with other flags than g, i and s");
  try {
    const pattern = new (regexpp().RegExpParser)({ ecmaVersion: 2023 }).parsePattern(source);
    const syntax = re2Syntax(pattern, flags, node);
    const linear = writtenOutSize(pattern) > MAX_PROGRAM_SIZE ? tooLarge : re2Search(syntax);
    const longestEasy = TEXT_LENGTHS.find((length) => length * waysToMatch(pattern, length) <= MAX_ATTEMPTS);
    if (longestEasy === undefined) return linear;
    const backtracking = new RegExp(source, flags.replace("g", ""));
    return (text) => (text.length <= longestEasy ? backtracking.test(text) : linear(text));
  } catch (error) {
    // A RangeError is a stack overflow in the parser.
    if (error instanceof SyntaxError || error instanceof RangeError)
      unplannable(node, "a regular expression that is invalid or nested too deeply");
    throw error;
  }
}

/** An upper bound on the paths that a backtracking engine tries from one starting place, in a text of this length. */
function waysToMatch(node: AST.Pattern | AST.Element, length: number): number {
  if (node.type === "Pattern" || node.type === "Group" || node.type === "CapturingGroup") {
    const waysOf = ({ elements }: AST.Alternative): number =>
      elements.reduce((product, element) => product * waysToMatch(element, length), 1);
    return node.alternatives.reduce((sum, alternative) => sum + waysOf(alternative), 0);
  }
  if (node.type !== "Quantifier") return 1;
  // The least number of repeats is tried even if each of them matches no character.
  const repeats = Math.min(node.max, node.min + length);
  return (repeats + 1) * waysToMatch(node.element, length) ** repeats;
}

/** The size of an expression with every repetition written out. RE2 would build all of that before it could refuse. */
function writtenOutSize(node: AST.Pattern | AST.Element): number {
  if (node.type === "Pattern" || node.type === "Group" || node.type === "CapturingGroup")
    return node.alternatives.flatMap(({ elements }) => elements).reduce((sum, each) => sum + writtenOutSize(each), 1);
  if (node.type !== "Quantifier") return 1;
  return Math.max(1, node.max === Infinity ? node.min : node.max) * writtenOutSize(node.element);
}

function tooLarge(): never {
  return needsSandbox("has a regular expression with very many repetitions");
}

/** RE2 is loaded and the expression compiled on first use, because most searches never need them. */
function re2Search(syntax: string): LinearSearch {
  let compiled: RE2JS | null | undefined;
  return (text) => {
    if (compiled === undefined) compiled = compileRe2(syntax);
    if (!compiled) return tooLarge();
    // JavaScript matches the two halves of an emoji one by one, and RE2 would take them as one character. The
    // expression names no such half, so any other character that it cannot name stands in for them.
    return compiled.test(text.replace(SURROGATES, "\ue000"));
  };
}

/** Returns null if the expression is too large. */
function compileRe2(syntax: string): RE2JS | null {
  try {
    const compiled = re2().RE2JS.compile(syntax);
    return compiled.programSize() > MAX_PROGRAM_SIZE ? null : compiled;
  } catch (error) {
    if (!(error instanceof re2().RE2JSException)) throw error;
    return null;
  }
}
