import type { RecordReader } from "@/lib/kafka/log/records";
import { jsonValueOf, type ValueReader } from "@/lib/serde/binary";
import { ByteReader } from "@/lib/serde/byte-reader";
import { codecAt } from "@/lib/serde/compressed";
import { throwIfBug } from "@/lib/serde/decoded";
import { hasSignature } from "@/lib/serde/format-table";
import type { JsonValue } from "@/lib/serde/json-value";
import type { DecodingPlan } from "@/lib/serde/plan";
import { findUnimported } from "@/lib/serde/protobuf/folder";
import { utf16OrderAt } from "@/lib/serde/utf16";
import { avroCanRender, partialAvroReader } from "./avro";
import type { Demand } from "./demand";
import { PartialJsonReader } from "./json";
import { framedLayout, unframedLayout, type ValueLayout } from "./layout";
import { partialProtobufReader, protobufCanRender } from "./protobuf";

/** A topic's records rarely use more schemas than this within one Fetch response. */
const MAX_PREFIXES = 32;

/** Reads values of one layout. */
export interface PartialReader {
  format: ValueLayout["format"];
  /** The number of bytes before the data. */
  start: number;
  /** True if the value's text can contain the probe's needles only where its bytes do. */
  isVerbatim: boolean;
  /** Returns the selected fields with masks applied, or undefined if the value must be decoded in full. */
  read(record: RecordReader): JsonValue | undefined;
  /** Like `read`, but returns JSON text. Only JSON has this shortcut. */
  readJson?(record: RecordReader): string | undefined;
}

/**
 * Reads a part of each record's value straight from the batch's bytes: the fields that a filter names, or what a text
 * search needs. This works for JSON, Avro and Protobuf. It must agree with `RecordDecoder` and `maskPayload`, and
 * partial.test.ts in lib/search/match checks that on generated schemas, records and masks.
 */
export class PartialDecoder {
  private readonly unframed: PartialReader | undefined;
  private readonly byPrefix: { prefix: Buffer; reader: PartialReader }[] = [];
  private readonly byType = new Map<unknown, PartialReader[]>();

  constructor(
    private readonly plan: DecodingPlan,
    private readonly demand: Demand,
    /** With `"decode in full"`, a binary value that repeats a wanted field is not read. Otherwise the last one wins. */
    private readonly onRepeat: "keep the last" | "decode in full" = "keep the last",
  ) {
    this.unframed = this.readerOf(() => unframedLayout(plan));
  }

  /** Returns undefined if the current record's value must be decoded in full. */
  readerFor(record: RecordReader): PartialReader | undefined {
    const { bytes, valueStart, valueLength } = record;
    if (valueLength <= 0 || hasSignature(bytes, valueStart, valueLength)) return undefined;
    if (codecAt(bytes, valueStart, valueLength) || utf16OrderAt(bytes, valueStart, valueLength)) return undefined;
    if (!record.hasPlainHeaders()) return this.framedReader(record);
    if (bytes[valueStart] !== 0) return this.unframed;
    // An integer or a UUID can look like a schema id by chance.
    if (valueLength === 8 || valueLength === 16) return undefined;

    for (const { prefix, reader } of this.byPrefix) if (valueStartsWith(record, prefix)) return reader;
    const reader = this.framedReader(record);
    if (reader && this.byPrefix.length < MAX_PREFIXES)
      this.byPrefix.push({ prefix: Buffer.from(bytes.subarray(valueStart, valueStart + reader.start)), reader });
    return reader;
  }

  private framedReader(record: RecordReader): PartialReader | undefined {
    return this.readerOf(() => framedLayout(this.plan, record.value() as Buffer, record.headers()));
  }

  private readerOf(findLayout: () => ValueLayout | undefined): PartialReader | undefined {
    try {
      const layout = findLayout();
      if (!layout) return undefined;
      const key = layout.format === "json" ? layout.format : layout.type;
      const known = this.byType.get(key) ?? [];
      const found = known.find(({ start }) => start === layout.start);
      if (found) return found;
      const reader = this.compile(layout);
      this.byType.set(key, [...known, reader]);
      return reader;
    } catch (error) {
      // The full decoder will meet the same problem, and report it on the record.
      throwIfBug(error);
      return undefined;
    }
  }

  private compile(layout: ValueLayout): PartialReader {
    const { demand } = this;
    const { probe } = demand;
    const { format, start } = layout;
    if (layout.format === "json") {
      const json = new PartialJsonReader(demand);
      return {
        format,
        start,
        isVerbatim: true,
        read: ({ bytes, valueStart, valueLength }) => json.value(bytes, valueStart + start, valueStart + valueLength),
        readJson: ({ bytes, valueStart, valueLength }) =>
          json.json(bytes, valueStart + start, valueStart + valueLength),
      };
    }
    const isAvro = layout.format === "avro";
    const canRender =
      probe && (isAvro ? avroCanRender(layout.type, probe) : protobufCanRender({ message: layout.type }, probe));
    const read = isAvro ? partialAvroReader(layout.type, demand) : partialProtobufReader(layout.type, demand);
    return { format, start, isVerbatim: !canRender, read: this.binaryReader(read, start), readJson: undefined };
  }

  private binaryReader(read: ValueReader, start: number): PartialReader["read"] {
    const { protoFolder } = this.plan.value;
    const sought = this.demand.mask?.soughtAnywhere;
    const reader = new ByteReader(Buffer.alloc(0), { findType: (name) => findUnimported(name, protoFolder) });
    return ({ bytes, valueStart, valueLength }) => {
      // The readers look for a name at any depth only in the schema. If the data has it too, as the key of a map or in
      // a string that holds JSON, the value is decoded in full.
      if (sought?.isInBytes(bytes, valueStart + start, valueStart + valueLength)) return undefined;
      try {
        reader.restart(bytes, valueStart, valueLength);
        reader.take(start);
        const value = read(reader);
        if (reader.sawRepeat && this.onRepeat === "decode in full") return undefined;
        return reader.at === reader.end ? jsonValueOf(value, reader.sawBigInt) : undefined;
      } catch (error) {
        throwIfBug(error);
        return undefined;
      }
    };
  }
}

function valueStartsWith({ bytes, valueStart, valueLength }: RecordReader, prefix: Buffer): boolean {
  if (valueLength < prefix.length) return false;
  for (let index = prefix.length - 1; index > 0; index--) if (bytes[valueStart + index] !== prefix[index]) return false;
  return true;
}
