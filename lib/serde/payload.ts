import { isUtf8 } from "node:buffer";

/** A key, a value or a header's value, as people see it. */
export interface Payload {
  format: string;
  text: string | null;
  size: number;
  truncated?: true;
  error?: string;
  base64?: string;
}

// Tab, line ends, form feed and escape occur in logs; other control characters mean that the bytes are not text.
// eslint-disable-next-line no-control-regex
const CONTROL_CHARACTER = /[\0-\x08\x0b\x0e-\x1a\x1c-\x1f]/;

/** JSON keeps its source text, so that no digit is lost to a JavaScript number. */
export function describePayload(bytes: Buffer | null, maxCharacters: number): Payload {
  if (bytes === null) return { format: "null", text: null, size: 0 };
  const size = bytes.length;
  if (size === 0) return { format: "empty", text: "", size };

  const text = isUtf8(bytes) ? bytes.toString() : undefined;
  if (text === undefined || CONTROL_CHARACTER.test(text)) {
    return cut({ format: "hex", text: bytes.toString("hex", 0, Math.min(size, maxCharacters)), size }, maxCharacters);
  }
  return cut({ format: isJson(text) ? "json" : "text", text, size }, maxCharacters);
}

function isJson(text: string): boolean {
  if (!/^\s*[[{]/.test(text)) return false;
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function cut(payload: Payload & { text: string }, maxCharacters: number): Payload {
  if (payload.text.length <= maxCharacters) return payload;
  const text = payload.text.slice(0, maxCharacters).replace(/[\ud800-\udbff]$/, "");
  return { ...payload, text, truncated: true };
}
