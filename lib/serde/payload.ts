import type { Decoded } from "./decoded";

/** A key, a value or a header's value, as people see it. */
export interface Payload {
  format: string;
  text: string | null;
  size: number;
  truncated?: true;
  error?: string;
  masked?: true;
  schemaId?: number;
  base64?: string;
}

export function describePayload(decoded: Decoded, size: number, maxCharacters: number): Payload {
  const { format, error, schemaId } = decoded;
  const text = decoded.text();
  const payload = { format, text, size, ...(error && { error }), ...(schemaId !== undefined && { schemaId }) };
  if (text === null || text.length <= maxCharacters) return payload;
  // A slice would keep the whole text alive for as long as the row.
  const start = structuredClone(text.slice(0, maxCharacters).replace(/[\ud800-\udbff]$/, ""));
  return { ...payload, text: start, truncated: true };
}
