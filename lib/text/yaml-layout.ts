/** A lone CR ends a line. No-break spaces, as copied from a web page, count as spaces up to where a value starts. */
export function withPlainLayout(text: string): string {
  const beforeValue = /^[ \u00a0-]*(?:[\w.-]+:[ \u00a0]*)?/gm;
  return text.replace(/\r\n?/g, "\n").replace(beforeValue, (start) => start.replaceAll("\u00a0", " "));
}
