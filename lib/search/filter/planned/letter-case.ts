import { needsSandbox } from "./run";

/**
 * Matches any character outside Latin, Cyrillic, punctuation, Chinese, Japanese and Korean, and the surrogates of emoji.
 * Node.js and the QuickJS sandbox may follow different versions of Unicode, and so disagree on the letter case of such
 * a character. A test checks that they agree on all the others.
 */
export const CASE_MAY_DIFFER =
  /[^\0-\u017f\u0400-\u045f\u2000-\u20bf\u3000-\u9fff\uac00-\ud7a3\udc00-\udfff\ud83c-\ud83e]/;

export function withKnownCase(text: string): string {
  return CASE_MAY_DIFFER.test(text) ? needsSandbox("changes or ignores the case of uncommon letters") : text;
}
