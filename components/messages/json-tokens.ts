export interface Token {
  kind: "name" | "string" | "literal" | "layout";
  text: string;
}

const TOKEN = /"[^"\\]*(?:\\.?[^"\\]*)*"?|[{}[\],:]|[^\s"{}[\],:]+/g;
// Indenting without end would make deeply nested input quadratic in size.
const MAX_INDENT = 32;

const opens = (text?: string): boolean => text === "{" || text === "[";
const closes = (text?: string): boolean => text === "}" || text === "]";

/** Indents JSON without parsing it, so that digits, repeated names and their order survive, and a cut text works. */
export function prettyTokens(json: string): Token[] {
  const pieces = json.match(TOKEN) ?? [];
  let depth = 0;
  const newLine = (step: number): string => `\n${"  ".repeat(Math.min(Math.max((depth += step), 0), MAX_INDENT))}`;
  return pieces.map((text, at): Token => {
    if (opens(text)) return { kind: "layout", text: closes(pieces[at + 1]) ? text : text + newLine(1) };
    if (closes(text)) return { kind: "layout", text: opens(pieces[at - 1]) ? text : newLine(-1) + text };
    if (text === ",") return { kind: "layout", text: text + newLine(0) };
    if (text === ":") return { kind: "layout", text: ": " };
    if (!text.startsWith('"')) return { kind: "literal", text };
    return { kind: pieces[at + 1] === ":" ? "name" : "string", text };
  });
}
