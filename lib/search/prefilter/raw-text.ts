import { codecAt } from "@/lib/serde/compressed";
import { hasSignature } from "@/lib/serde/format-table";
import { utf16OrderAt } from "@/lib/serde/utf16";

/**
 * Where a text is expected:
 * - `source`: in the payload's text as it is shown, markup included;
 * - `strings`: in a string value parsed from the payload;
 * - `hex`: as for `strings`, or in the hex digits that a binary payload is shown as.
 */
export type Within = "source" | "strings" | "hex";

/**
 * True if the payload's decoded text is certain to be in its raw bytes, so that a byte search cannot miss it.
 *
 * The checks mirror the built-in detection in `RecordDecoder`. A format that is detected by a signature in the format
 * table needs no check of its own here: its payloads always count as "must be decoded".
 */
export function isTextInRawBytes(bytes: Buffer, start: number, length: number, within: Within): boolean {
  if (length <= 0) return true;
  const first = bytes[start] as number;
  const mayHaveSchemaPrefixOrBom = first === 0 || first === 0xef;
  // XML can write a character as an entity, so its parsed strings may differ from its bytes.
  const mayBeXml = first === 0x3c || first <= 0x20;
  if (mayHaveSchemaPrefixOrBom || (mayBeXml && within !== "source")) return false;
  if (utf16OrderAt(bytes, start, length) || codecAt(bytes, start, length)) return false;
  if (hasSignature(bytes, start, length)) return false;
  const mayBeNumberOrUuid = length === 4 || length === 8 || length === 16;
  if (!mayBeNumberOrUuid && within !== "hex") return true;
  // A binary payload may be shown as hex or as a number, and those digits are not in its bytes. A payload is certain to
  // be shown as text only if all of it is printable ASCII.
  for (let at = start; at < start + length; at++)
    if ((bytes[at] as number) < 0x20 || (bytes[at] as number) > 0x7e) return false;
  return true;
}
