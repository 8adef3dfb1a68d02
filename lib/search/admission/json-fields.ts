import { isUtf8 } from "node:buffer";
import type { FieldMember, FieldValue } from "@/lib/policy/record-rules";
import type { Selection } from "@/lib/serde/partial/demand";
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  JsonWalker,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
} from "@/lib/serde/partial/json-walker";

/** A payload that is nested more deeply than this, in the fields that are wanted, is left to the full decoder. */
const MAX_LEVELS = 32;

type Wanted = "all" | WantedField[];

interface WantedField {
  name: string;
  bytes: Buffer;
  inner: Wanted;
}

function wantedOf(selection: Selection): Wanted {
  if (selection === "all") return selection;
  return [...selection].map(([name, inner]) => ({ name, bytes: Buffer.from(name), inner: wantedOf(inner) }));
}

/**
 * Reads the fields that rules name from the bytes of a JSON object, and validates the rest without building it. Unlike
 * `PartialJsonReader`, it keeps every occurrence of a repeated field, and each number as it was written.
 */
export class JsonFieldReader {
  private readonly walker = new JsonWalker();
  private readonly wanted: Wanted;
  /** The position after the value that was read last. */
  private at = 0;

  constructor(selection: Selection) {
    this.wanted = wantedOf(selection);
  }

  /**
   * Returns undefined if the payload must be decoded in full. It briefly overwrites the byte at `end`, which in a Kafka
   * record is the header count.
   */
  read(bytes: Buffer, start: number, end: number): FieldValue | undefined {
    if (start >= end || end >= bytes.length || bytes[start] !== OPEN_OBJECT) return undefined;
    const { walker } = this;
    const borrowed = bytes[end] as number;
    bytes[end] = 0;
    walker.bytes = bytes;
    walker.end = end;
    walker.failed = walker.sawNonAscii = false;
    const value = this.value(start, this.wanted, 0);
    const isWhole = walker.space(this.at) === end;
    bytes[end] = borrowed;
    return isWhole && !walker.failed && (!walker.sawNonAscii || isUtf8(bytes.subarray(start, end))) ? value : undefined;
  }

  private value(start: number, wanted: Wanted, level: number): FieldValue {
    const { walker } = this;
    const first = walker.bytes[start];
    if (level > MAX_LEVELS) return this.fail();
    if (first === OPEN_OBJECT) return this.object(start, wanted, level);
    if (first === OPEN_ARRAY) return this.list(start, wanted, level);
    walker.sawEscape = false;
    this.at = walker.value(start);
    if (first === QUOTE) return this.text(start, this.at);
    const word = walker.bytes.toString("latin1", start, this.at);
    return word === "null" ? null : word;
  }

  private object(start: number, wanted: Wanted, level: number): FieldValue {
    const { walker } = this;
    const { bytes } = walker;
    const members: FieldMember[] = [];
    let at = walker.space(start + 1);
    let hasMore = bytes[at] !== CLOSE_OBJECT;
    while (hasMore) {
      if (bytes[at] !== QUOTE) return this.fail();
      walker.sawEscape = false;
      const nameEnd = walker.string(at);
      const colon = walker.space(nameEnd);
      if (bytes[colon] !== COLON) return this.fail();
      const field = this.fieldNamed(at, nameEnd, wanted);
      if (field) members.push({ name: field.name, value: this.value(walker.space(colon + 1), field.inner, level + 1) });
      at = walker.space(field ? this.at : walker.value(colon + 1));
      hasMore = bytes[at] === COMMA;
      if (hasMore) at = walker.space(at + 1);
    }
    this.at = bytes[at] === CLOSE_OBJECT ? at + 1 : walker.fail();
    return { members };
  }

  private list(start: number, wanted: Wanted, level: number): FieldValue {
    const { walker } = this;
    const items: FieldValue[] = [];
    let at = walker.space(start + 1);
    let hasMore = walker.bytes[at] !== CLOSE_ARRAY;
    while (hasMore) {
      items.push(this.value(at, wanted, level + 1));
      at = walker.space(this.at);
      hasMore = walker.bytes[at] === COMMA;
      if (hasMore) at = walker.space(at + 1);
    }
    this.at = walker.bytes[at] === CLOSE_ARRAY ? at + 1 : walker.fail();
    return items;
  }

  private fieldNamed(start: number, end: number, wanted: Wanted): Omit<WantedField, "bytes"> | undefined {
    const { walker } = this;
    if (wanted === "all") return { name: this.text(start, end), inner: "all" };
    const unescaped = walker.sawEscape ? this.text(start, end) : undefined;
    for (const field of wanted) {
      const isIt =
        unescaped === undefined
          ? field.bytes.length === end - start - 2 && walker.holds(start + 1, field.bytes)
          : field.name === unescaped;
      if (isIt) return field;
    }
    return undefined;
  }

  /** The text of the JSON string that the walker has just passed. */
  private text(start: number, end: number): string {
    const { bytes, failed, sawEscape } = this.walker;
    if (failed) return "";
    if (!sawEscape) return bytes.toString("utf8", start + 1, end - 1);
    return JSON.parse(bytes.toString("utf8", start, end)) as string;
  }

  private fail(): null {
    this.at = this.walker.fail();
    return null;
  }
}
