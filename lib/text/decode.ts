type Encoding = "UTF-8" | "UTF-16LE" | "UTF-16BE" | "UTF-32LE" | "UTF-32BE";

/** Text as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A code page is never guessed. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  const text = encoding.startsWith("UTF-32") ? decodeUtf32(bytes, encoding) : decodeWithPlatform(bytes, encoding);
  const nul = text.indexOf("\0");
  if (nul >= 0) throw new Error(`line ${lastLineOf(text.slice(0, nul))} holds a NUL byte, so this is not a text file`);
  return text.replace(/^\uFEFF+/, "");
}

/** Without a mark, the zero bytes of the first character tell, as YAML 1.2 lays down. */
function detectEncoding([a, b, c, d]: Uint8Array): Encoding {
  if (a === 0 && b === 0) return "UTF-32BE";
  if (c === 0 && d === 0 && (b === 0 || (a === 0xff && b === 0xfe))) return "UTF-32LE";
  if ((a === 0xfe && b === 0xff) || a === 0) return "UTF-16BE";
  if ((a === 0xff && b === 0xfe) || b === 0) return "UTF-16LE";
  return "UTF-8";
}

function decodeWithPlatform(bytes: Uint8Array, encoding: Encoding): string {
  const attempt = (length: number, stream: boolean): string | undefined => {
    try {
      return new TextDecoder(encoding, { fatal: true }).decode(bytes.subarray(0, length), { stream });
    } catch {
      return undefined;
    }
  };
  const text = attempt(bytes.length, false);
  if (text !== undefined) return text;

  // The decoder does not say where it failed, so look for the longest start that it accepts.
  let [valid, invalid] = [0, bytes.length];
  while (invalid - valid > 1) {
    const middle = (valid + invalid) >>> 1;
    if (attempt(middle, true) === undefined) invalid = middle;
    else valid = middle;
  }
  throw invalidBytes(attempt(valid, true) ?? "", encoding);
}

function decodeUtf32(bytes: Uint8Array, encoding: Encoding): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at < bytes.length; at += 4) {
    const point = at + 4 <= bytes.length ? view.getUint32(at, encoding === "UTF-32LE") : Infinity;
    if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) throw invalidBytes(text, encoding);
    text += String.fromCodePoint(point);
  }
  return text;
}

function invalidBytes(textBefore: string, encoding: Encoding): Error {
  const cause = encoding === "UTF-8" ? "in a legacy code page, such as Windows-1252" : "cut short or damaged";
  return new Error(
    `line ${lastLineOf(textBefore)} is not valid ${encoding}: the file may be ${cause}. Save it as UTF-8`,
  );
}

function lastLineOf(text: string): number {
  return text.split(/\r\n?|\n/).length;
}
