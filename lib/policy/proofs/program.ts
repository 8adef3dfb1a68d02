import { RE2JS } from "re2js";

// This is the only file that knows how re2js represents a compiled expression. Proofs run the very program that decides
// real requests, so the two cannot disagree about syntax. re2js does not document the representation, and is therefore
// pinned. CONTRIBUTING.md has the checklist for an upgrade.

/** A nondeterministic automaton. Instructions refer to each other by their index. */
export interface Program {
  readonly start: number;
  readonly instructions: readonly Instruction[];
}

export type Instruction =
  /** Goes on at all the targets without reading a character. With no target, the match fails. */
  | { readonly kind: "jump"; readonly targets: readonly number[] }
  /** Goes on only if all these conditions, such as `^` or `\b`, hold at the current position. */
  | { readonly kind: "assert"; readonly conditions: number; readonly next: number }
  | { readonly kind: "read"; readonly characters: CharacterSet; readonly next: number }
  | { readonly kind: "match" };

/** Sorted ranges of code points: the first and last of one range, then those of the next, and so on. */
export type CharacterSet = readonly number[];

/** What comes before or after a position in a name, as far as conditions such as `\b` can tell. */
export type Neighbour = "edge" | "word" | "line-feed" | "other";

interface Re2Instruction {
  op: number;
  out: number;
  arg: number;
  runes: ArrayLike<number>;
}

const OP = { alt: 1, altMatch: 2, capture: 3, emptyWidth: 4, fail: 5, match: 6, nop: 7, firstRune: 8, lastRune: 11 };
const CONDITION = { beginLine: 1, endLine: 2, beginText: 4, endText: 8, wordBoundary: 16, noWordBoundary: 32 };
const FOLD_CASE = 1;

export const LINE_FEED = 0x0a;
export const LAST_CODE_POINT = 0x10ffff;

/** `spend` is told of the work as it is done, and may throw to stop it. */
export function programOf(expression: RE2JS, spend: (steps: number) => void): Program {
  const { start, inst } = re2ProgramOf(expression);
  // A repeat such as `\pL{100}` has one instruction for each repetition. They share one set, which is read once.
  const sets = new Map<unknown, CharacterSet>();
  const charactersOf = ({ runes, arg }: Re2Instruction): CharacterSet => {
    const key = runes.length === 1 ? `${runes[0]} ${arg}` : runes;
    let set = sets.get(key);
    if (!set) {
      const isFolded = runes.length === 1 && (arg & FOLD_CASE) !== 0;
      spend(isFolded ? 200 : runes.length);
      const only = runes.length === 1 ? runes[0] : undefined;
      if (only === undefined) set = Array.from(runes);
      else set = isFolded ? everyCaseOf(only) : [only, only];
      sets.set(key, set);
    }
    return set;
  };
  spend(inst.length);
  const instructions = inst.map((instruction): Instruction => {
    const { op, out, arg } = instruction;
    if (op === OP.alt || op === OP.altMatch) return { kind: "jump", targets: [out, arg] };
    if (op === OP.capture || op === OP.nop) return { kind: "jump", targets: [out] };
    if (op === OP.fail) return { kind: "jump", targets: [] };
    if (op === OP.emptyWidth) return { kind: "assert", conditions: arg, next: out };
    if (op === OP.match) return { kind: "match" };
    if (op >= OP.firstRune && op <= OP.lastRune)
      return { kind: "read", characters: charactersOf(instruction), next: out };
    throw new Error(`re2js compiled an instruction that proofs do not know: ${op}.`);
  });
  return { start, instructions };
}

/** The program that matches this text and nothing else. */
export function programOfText(text: string): Program {
  const reads = [...text].map((character, index): Instruction => {
    const code = character.codePointAt(0) ?? 0;
    return { kind: "read", characters: [code, code], next: index + 1 };
  });
  return { start: 0, instructions: [...reads, { kind: "match" }] };
}

function re2ProgramOf(expression: RE2JS): { start: number; inst: Re2Instruction[] } {
  return expression.re2().prog as { start: number; inst: Re2Instruction[] };
}

/**
 * The characters that `(?i)` treats as this one, such as `k`, `K` and the Kelvin sign. re2js writes them out only for a
 * class of several characters, so this compiles a class that also has U+0000, and drops that first range.
 */
function everyCaseOf(code: number): CharacterSet {
  const { inst } = re2ProgramOf(RE2JS.compile(`(?i)[\\x00\\x{${code.toString(16)}}]`));
  return inst.flatMap(({ runes }) => Array.from(runes)).slice(2);
}

export function setHas(set: CharacterSet, code: number): boolean {
  let [low, high] = [0, set.length / 2];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (code > (set[2 * middle + 1] ?? 0)) low = middle + 1;
    else high = middle;
  }
  return code >= (set[2 * low] ?? Infinity);
}

export function neighbourOf(code: number): Neighbour {
  if (code === LINE_FEED) return "line-feed";
  return /\w/.test(String.fromCodePoint(code)) ? "word" : "other";
}

/** The conditions that hold between two neighbours, as the bits that an `assert` instruction tests. */
export function conditionsBetween(before: Neighbour, after: Neighbour): number {
  let held = (before === "word") === (after === "word") ? CONDITION.noWordBoundary : CONDITION.wordBoundary;
  if (before === "edge") held |= CONDITION.beginText | CONDITION.beginLine;
  if (before === "line-feed") held |= CONDITION.beginLine;
  if (after === "edge") held |= CONDITION.endText | CONDITION.endLine;
  if (after === "line-feed") held |= CONDITION.endLine;
  return held;
}
