// The browser uses these too, so this file imports nothing.

/** Finds plain text, as a search of records does. */
export function textPattern(text: string, matchCase: boolean): RegExp {
  // Every character is escaped. Without the `u` flag, an ASCII letter matches no letter beyond ASCII.
  return new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), matchCase ? "" : "i");
}

/** As lists are searched: every word must appear, in any letter case. */
export function matcherFor(search: string): (text: string) => boolean {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return () => true;
  return (text) => {
    const lowered = text.toLowerCase();
    return words.every((word) => lowered.includes(word));
  };
}
