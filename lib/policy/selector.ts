import { RE2JS } from "re2js";
import { approximateAsGlobs, type Glob, globMatcher } from "./globs";
import type { Place } from "./diagnostic";

/**
 * Literal text that a name must contain, ignoring letter case, for a selector (an entry of `includes`) to match the
 * name. For example, the selector `/orders-.+/` requires `orders-`. Permissions are indexed by this text.
 */
export interface RequiredText {
  readonly text: string;
  /** Whether the name must start with the text. Otherwise the text may occur anywhere in it. */
  readonly isPrefix: boolean;
}

/** One entry of `includes`, `excludes` or `clusters`: `"*"`, an exact name, or a regular expression. */
export interface Selector {
  /** The selector as it is written in the YAML file. */
  readonly text: string;
  readonly place: Place;
  readonly kind: "everything" | "exact" | "expression";
  /** Every name that the selector matches contains at least one of these texts. */
  readonly requiredTexts: readonly RequiredText[];
  readonly matches: (name: string) => boolean;
  /** The compiled form of a regular expression, from which proofs build its automaton. */
  readonly expression?: RE2JS;
}

export interface SelectorList {
  readonly selectors: readonly Selector[];
  /**
   * Returns a selector in this list that matches the name, or undefined. If several match, a selector that is the exact
   * name is preferred to `"*"` or a regular expression.
   */
  readonly find: (name: string) => Selector | undefined;
}

export function everythingSelector(place: Place): Selector {
  return { text: "*", place, kind: "everything", requiredTexts: [requiredTextOf([""])], matches: () => true };
}

export function exactSelector(text: string, place: Place): Selector {
  return { text, place, kind: "exact", requiredTexts: [requiredTextOf([text])], matches: (name) => name === text };
}

/** The expression must match the whole name. Throws an `RE2JSException` if it is not valid RE2. */
export function expressionSelector(expression: string, text: string, place: Place): Selector {
  const compiled = RE2JS.compile(expression);
  const { globs, exact } = approximateAsGlobs(expression);
  const matchers = globs.map(globMatcher);
  const matches = (name: string): boolean => {
    for (const fits of matchers) {
      // A glob (the fast approximation of the regular expression) lets its wildcard match a line feed, but RE2's dot
      // does not. A consumer group's id may contain a line feed, so let RE2 decide for such a name.
      if (fits(name)) return (exact && !name.includes("\n")) || compiled.testExact(name);
    }
    return false;
  };
  // Drop a leading `(?i)` before looking for the literal text to index. An expression with a flag would yield no text,
  // and this flag is safe to drop, because the permission index ignores letter case anyway.
  const requiredTexts = approximateAsGlobs(expression.replace(/^\(\?i\)/, "")).globs.map(requiredTextOf);
  return { text, place, kind: "expression", requiredTexts, matches, expression: compiled };
}

/** Picks the glob's longest literal piece, which is likely to rule out the most names. */
function requiredTextOf(glob: Glob): RequiredText {
  const text = glob.reduce((longest, piece) => (piece.length > longest.length ? piece : longest));
  return { text, isPrefix: text === glob[0] };
}

export function selectorList(selectors: readonly Selector[]): SelectorList {
  const exact = new Map(selectors.filter(({ kind }) => kind === "exact").map((selector) => [selector.text, selector]));
  const others = selectors.filter(({ kind }) => kind !== "exact");
  return { selectors, find: (name) => exact.get(name) ?? others.find((selector) => selector.matches(name)) };
}
