import { textPattern } from "@/lib/text/pattern";
import type { Seen } from "../record-view";

/** Looks for plain text in what people see of a payload. */
export class TextSearch {
  private readonly pattern: RegExp;

  constructor(text: string, matchCase: boolean) {
    this.pattern = textPattern(text, matchCase);
  }

  isIn(text: string): boolean {
    return this.pattern.test(text);
  }

  isInPayload({ decoded, bytes }: Seen): boolean {
    // Hex digits would match by chance; the strings inside binary data are what people look for.
    const text = decoded.format === "hex" ? bytes?.toString() : decoded.text();
    if (!text) return false;
    return this.isIn(text) || (decoded.isJson && text.includes("\\") && this.isIn(withoutEscapes(text)));
  }
}

function withoutEscapes(json: string): string {
  return json.replace(/\\u.{4}|\\./g, (escape) => JSON.parse(`"${escape}"`) as string);
}
