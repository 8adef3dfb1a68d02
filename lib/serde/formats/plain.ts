// The formats that need no schema or setting (JSON, XML, text, numbers, UUIDs, hex), and how they are told apart.
import { isUtf8 } from "node:buffer";
import { double, float } from "@/lib/serde/binary";
import { type Decoded, DecodeError, reasonOf, throwIfBug } from "@/lib/serde/decoded";
import { numberOrDigits, parseJsonValue } from "@/lib/serde/json-value";
import { withNote } from "@/lib/serde/notes";
import { utf16Text } from "@/lib/serde/utf16";
import { hasReplacedBytes, NOT_UTF8 } from "@/lib/serde/utf8";
import { MAX_DEPTH, TOO_DEEP } from "@/lib/text/payload-formats";
import { decodeXml } from "./xml";

// Tab, line ends, form feed and escape occur in logs; other control characters mean that the bytes are not text.
// eslint-disable-next-line no-control-regex
const CONTROL_CHARACTER = /[\0-\x08\x0b\x0e-\x1a\x1c-\x1f]/;
const FIRST_MARK = /^\uFEFF?[ \t\r\n]*([[{<])/;
const MAX_LEADING_BYTES = 64;
const [QUOTE, BACKSLASH, OPEN_BRACE, CLOSE_BRACE] = [0x22, 0x5c, 0x7b, 0x7d];

export const NULL: Decoded = { format: "null", isJson: false, text: () => null, value: () => null };
export const EMPTY = ofString("empty", "");

export function ofString(format: Decoded["format"], text: string): Decoded {
  return { format, isJson: false, text: () => text, value: () => text };
}

export function utf8(bytes: Buffer): string {
  if (!isUtf8(bytes)) throw new DecodeError("it is not valid UTF-8");
  return bytes.toString();
}

/**
 * Decodes the bytes as UTF-16 if they look like it, and otherwise as UTF-8, and passes the text to `read`. Invalid
 * UTF-8 is replaced with U+FFFD, and the result gets a note that says so. Throws if the whole text would be U+FFFD.
 */
export function decodeTextPayload(bytes: Buffer, read: (text: string) => Decoded): Decoded {
  const wide = utf16Text(bytes);
  return wide === undefined ? readAsUtf8(bytes, read) : readAsUtf16(wide, read);
}

function readAsUtf16(text: string, read: (text: string) => Decoded): Decoded {
  return { ...read(text), encoding: "UTF-16" };
}

function readAsUtf8(bytes: Buffer, read: (text: string) => Decoded): Decoded {
  const text = bytes.toString();
  if (!hasReplacedBytes(text, bytes)) return read(text);
  if (!/[^\uFFFD]/.test(text)) throw new DecodeError("it is not valid UTF-8");
  return { ...read(text), notes: withNote(undefined, NOT_UTF8) };
}

export function decodeHex(bytes: Buffer): Decoded {
  const text = (): string => bytes.toString("hex");
  return { format: "hex", isJson: false, text, value: text };
}

/** `text()` is the JSON as it was written, minus any byte-order mark, so that large numbers keep all their digits. */
export function decodeJson(source: string, format: "json" | "jsonSchema" = "json"): Decoded {
  const text = source.startsWith("\uFEFF") ? source.slice(1) : source;
  if (isTooDeep(text)) throw new DecodeError(TOO_DEEP);
  const value = parseJsonValue(text);
  return { format, isJson: true, text: () => text, value: () => value };
}

function isTooDeep(text: string): boolean {
  if (countUpTo(text, "{", MAX_DEPTH) + countUpTo(text, "[", MAX_DEPTH) <= MAX_DEPTH) return false;
  let inString = false;
  for (let at = 0, depth = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) inString = !inString;
    else if (inString) at += Number(code === BACKSLASH);
    // `| 0x20` turns "[" into "{" and "]" into "}", so each test covers both kinds of bracket.
    else if ((code | 0x20) === CLOSE_BRACE) depth--;
    else if ((code | 0x20) === OPEN_BRACE && ++depth > MAX_DEPTH) return true;
  }
  return false;
}

function countUpTo(text: string, character: string, limit: number): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0 && count <= limit; at = text.indexOf(character, at + 1)) count++;
  return count;
}

export function decodeInteger(bytes: Buffer, format: "int" | "uint"): Decoded {
  if (![1, 2, 4, 8].includes(bytes.length)) throw new DecodeError(`it has ${bytes.length} bytes, not 1, 2, 4 or 8`);
  const unsigned = bytes.length === 8 ? bytes.readBigUInt64BE() : BigInt(bytes.readUIntBE(0, bytes.length));
  const digits = String(format === "int" ? BigInt.asIntN(bytes.length * 8, unsigned) : unsigned);
  return { format, isJson: false, text: () => digits, value: () => numberOrDigits(digits) };
}

/** Reads a big-endian double or float, as Kafka's DoubleSerializer and FloatSerializer write them. */
export function decodeFloat(bytes: Buffer, format: "double" | "float"): Decoded {
  const width = format === "double" ? 8 : 4;
  if (bytes.length !== width) throw new DecodeError(`it has ${bytes.length} bytes, not ${width}`);
  const value = format === "double" ? double(bytes.readDoubleBE()) : float(bytes.readFloatBE());
  return { format, isJson: false, text: () => String(value), value: () => value };
}

export function uuidText(bytes: Buffer): string {
  if (bytes.length !== 16) throw new DecodeError(`it has ${bytes.length} bytes, not 16`);
  return bytes.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** Whether 16 bytes have the version and variant bits of a UUID (RFC 9562). Most hashes of that length do not. */
export function looksLikeUuid(bytes: Buffer): boolean {
  return bytes.length === 16 && /^.{12}[1-8].{3}[89ab]/.test(bytes.toString("hex"));
}

export function readableText(bytes: Buffer): string | undefined {
  const text = isUtf8(bytes) ? bytes.toString() : undefined;
  return text === undefined || CONTROL_CHARACTER.test(text) ? undefined : text;
}

export function textOrHex(bytes: Buffer): Decoded {
  const text = readableText(bytes);
  return text === undefined ? decodeHex(bytes) : ofString("text", text);
}

/**
 * Detects the format of a payload that has no schema. Searches skip records by their raw bytes, in a way that depends
 * on these exact rules (see `BytePrefilter`). So do not detect a new format here: give it a `detection` function in
 * `FORMAT_TABLE`.
 */
export function detectPlain(bytes: Buffer): Decoded {
  const text = readableText(bytes);
  if (text !== undefined) return detectInText(text);
  const document = detectInOtherText(bytes);
  if (document) return document;
  if (bytes.length === 4 || bytes.length === 8) return decodeInteger(bytes, "int");
  return looksLikeUuid(bytes) ? ofString("uuid", uuidText(bytes)) : decodeHex(bytes);
}

/**
 * Detects text in UTF-16, or in UTF-8 with some invalid bytes. Binary data can look like either, so the text must also
 * be valid JSON or XML, or be UTF-16 that is mostly printable ASCII.
 */
function detectInOtherText(bytes: Buffer): Decoded | undefined {
  const wide = utf16Text(bytes);
  if (wide === undefined && !FIRST_MARK.test(bytes.toString("utf8", 0, MAX_LEADING_BYTES))) return undefined;
  if (CONTROL_CHARACTER.test(wide ?? bytes.toString())) return undefined;
  const decoded = wide === undefined ? readAsUtf8(bytes, detectInText) : readAsUtf16(wide, detectInText);
  const readsLikeWords = wide !== undefined && wide.length >= 4 && wide.replace(/[^ -~]/g, "").length * 2 > wide.length;
  return decoded.format !== "text" || readsLikeWords ? decoded : undefined;
}

export function detectInText(text: string): Decoded {
  const mark = FIRST_MARK.exec(text)?.[1];
  if (!mark) return ofString("text", text);
  try {
    return mark === "<" ? decodeXml(text) : decodeJson(text);
  } catch (error) {
    throwIfBug(error);
    // Log lines start with brackets too, so report the error only if the text was clearly meant to be JSON or XML.
    const meant = /^\s*(\{\s*"|<\?xml)/.test(text) || (mark !== "<" && isTooDeep(text));
    const decoded = ofString("text", text);
    if (meant) decoded.error = `Cannot be read as ${mark === "<" ? "XML" : "JSON"}: ${reasonOf(error)}.`;
    return decoded;
  }
}
