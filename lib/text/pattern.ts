/** Finds plain text, as a search of records does. */
export function textPattern(text: string, matchCase: boolean): RegExp {
  // Every character is escaped. Without the `u` flag, an ASCII letter matches no letter beyond ASCII.
  return new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), matchCase ? "" : "i");
}
