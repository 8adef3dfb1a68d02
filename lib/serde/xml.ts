import type * as FastXml from "fast-xml-parser";
import { type Decoded, MAX_DEPTH } from "./decoded";
import type { JsonValue } from "./json-value";
import { lazyPackage } from "./lazy";

const MAX_CHARACTERS = 1024 * 1024;
const library = lazyPackage<typeof FastXml>("fast-xml-parser");
const ESCAPES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

let parser: FastXml.XMLParser | undefined;

export function decodeXml(text: string): Decoded {
  if (text.length > MAX_CHARACTERS) throw new Error("it is longer than the limit of 1 MB");
  const source = text.trimStart();
  const verdict = library().XMLValidator.validate(source);
  if (verdict !== true) throw new Error(`line ${verdict.err.line}: ${verdict.err.msg}`);
  parser ??= new (library().XMLParser)({
    ignoreAttributes: false,
    attributeNamePrefix: "-",
    textNodeName: "#content",
    ignoreDeclaration: true,
    ignorePiTags: true,
    parseTagValue: false,
    processEntities: false,
    maxNestedTags: MAX_DEPTH,
    tagValueProcessor: (_, value) => unescape(value),
    attributeValueProcessor: (_, value) => unescape(value),
  });
  const value = parser.parse(source) as JsonValue;
  return { format: "xml", isJson: false, text: () => text, value: () => value };
}

/** Only escapes of one character. Entities that a document declares stay as they are written. */
function unescape(text: string): string {
  return text.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(\d{1,7}|x[\da-fA-F]{1,6}));/g,
    (escape, name: string | undefined, digits: string | undefined) => {
      const point = Number(`0${digits}`);
      return ESCAPES[name ?? ""] ?? (point <= 0x10ffff ? String.fromCodePoint(point) : escape);
    },
  );
}
