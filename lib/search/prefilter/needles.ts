// A needle is a part of the wanted text that a matching record must contain byte for byte.
import { MASKED } from "@/lib/serde/mask/visible";
import { RENDERINGS } from "@/lib/serde/rendering";

/** Too many records would contain a shorter needle. */
const MIN_NEEDLE_LENGTH = 2;

/**
 * Characters that may be in the decoded text without being in the bytes: those that JSON writes with a short escape
 * such as `\n`, and those that a decoder puts in place of invalid bytes.
 */
const NOT_VERBATIM = /["\\/\p{Cc}\p{Surrogate}\ufffd]/u;

/** What may remain of an escape such as `\n` or `\u001f` at the start of a text, when the backslash is cut off. */
const END_OF_ESCAPE = /^(?:u?0{0,2}[01]?[\da-f]|[nrt])/i;
/** Matches a text that could lie between the strings of a JSON text, such as `:12,` or `null}`. */
const BETWEEN_STRINGS = /^:?[\d.+,[\]{}aefilnrstuy-]*$/i;
const JSON_PUNCTUATION = /[,:[\]{}]/;
const WORDS = `null true false nan -infinity ${MASKED}`;

/** Returns the longest needle in `text`, or undefined if it is too short to be of use. */
export function needleIn(text: string, ignoreCase: boolean): string | undefined {
  // The byte search can ignore case only for ASCII letters. So replace each other letter that has two cases, such as
  // "é", with a NUL. The text is split at those, and only its longest piece is searched for.
  const foldable = (character: string): string =>
    character > "\x7f" && character.toLowerCase() + character.toUpperCase() !== character + character
      ? "\0"
      : character;
  const runs = (ignoreCase ? Array.from(text, foldable).join("") : text).split(NOT_VERBATIM);
  const needle = runs.reduce((longest, run) => (run.length > longest.length ? run : longest));
  return needle.length < MIN_NEEDLE_LENGTH ? undefined : needle;
}

/**
 * Adapts a needle to payloads whose JSON text Tyto writes itself: Avro, Protobuf, and anything with masks. That text has
 * punctuation, escapes and words such as `null` that are not in the bytes. The result lies within one name, string or
 * number of the text. It is undefined if the needle could match such added text.
 */
export function needleForRendered(needle: string): string | undefined {
  if (JSON_PUNCTUATION.test(needle) && BETWEEN_STRINGS.test(needle)) return undefined;
  const rest = needle.replace(END_OF_ESCAPE, "");
  return rest.length < MIN_NEEDLE_LENGTH || WORDS.includes(rest.toLowerCase()) ? undefined : rest;
}

/** Returns a needle for a text that is wanted in the result of `JSON.stringify`, or undefined if it has none. */
export function needleForStringified(text: string): string | undefined {
  const needle = needleIn(text, false);
  // A number is printed anew, so 1e3 in the bytes becomes 1000.
  return needle && !RENDERINGS.number.characters.test(needle) ? needleForRendered(needle) : undefined;
}
