// Finds the name that a path such as `value..email` looks for inside text that holds JSON, as the `payload` of an
// outbox or the original record in a dead-letter topic does.
import type { Decoded } from "@/lib/serde/decoded";
import { follow, type PathRest, type Paths } from "./paths";

/**
 * Whether the text looks like JSON and has, in double quotes, a name that the paths look for. The text is not parsed,
 * so the name is also found in JSON that is cut short, escaped several times, or in the middle of an error message.
 */
export function quotesName(text: string, paths: Paths): boolean {
  if (!/[[{]/.test(text)) return false;
  const pieces = text
    .replaceAll(/\\u([\da-f]{4})/gi, (_, digits: string) => String.fromCharCode(Number.parseInt(digits, 16)))
    .replaceAll("\\", "")
    .split('"');
  const reached = new Set<PathRest>(paths);
  for (const piece of new Set(pieces.slice(1, -1))) follow(paths, piece, reached);
  return reached.size > paths.size;
}

/** The text of a payload that has no fields. Binary data is shown in hex, but may have JSON in it. */
export function textToSearch(decoded: Decoded): string {
  const text = decoded.text() ?? "";
  return decoded.format === "hex" ? Buffer.from(text, "hex").toString() : text;
}
