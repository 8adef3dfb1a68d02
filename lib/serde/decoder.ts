import type { Header } from "@/lib/kafka/log/records";
import { decodeOffsetsValue, readOffsetsKey } from "./consumer-offsets";
import { type Decoded, FORMAT_PHRASES, reasonOf } from "./decoded";
import type { FormatChoice } from "./formats";
import { type Frame, headerFrame, prefixFrame } from "./framing";
import { readMsgpack } from "./msgpack";
import * as plain from "./plain";
import {
  allowanceOf,
  type DecodingPlan,
  lookupLimit,
  type Part,
  type PartPlan,
  type SchemaFormat,
  type SettledSchema,
  toReference,
} from "./plan";
import { decodeTree } from "./tree";
import { decodeFramed, decodeMapped } from "./with-schema";
import { decodeXml } from "./xml";

const NO_RULES: PartPlan = {};

/** Why a frame led nowhere. `unchecked` means that the registry was asked and gave no answer. */
interface Miss {
  reason: string;
  unchecked?: boolean;
}

/** Decodes the records of one topic. It never waits: a schema that the plan lacks is noted in `missingSchemas`. */
export class RecordDecoder {
  /** For `SchemaCatalog.withSchemas`. While it has entries, some results are provisional. */
  readonly missingSchemas = new Set<string>();
  private readonly lookups: Record<string, number>;

  constructor(private readonly plan: DecodingPlan) {
    this.lookups = { ...plan.lookups };
  }

  /** Whether the bytes alone decide the format. */
  detects(part: Part): boolean {
    const { forced, expected } = this.rulesFor(part);
    return !forced && !expected;
  }

  /** Never throws. A value of `__consumer_offsets` needs its record's `key`, which says what it is. */
  decode(part: Part, bytes: Buffer | null, headers: readonly Header[], key: Buffer | null = null): Decoded {
    if (bytes === null) return plain.NULL;
    if (bytes.length === 0) return plain.EMPTY;
    const { forced, expected } = this.rulesFor(part);
    const format = forced ?? expected;
    if (!format) return this.detect(part, bytes, headers);
    // Topics of MessagePack values mostly have plain keys, and the key "7" is also MessagePack for 55.
    const optional = !forced && format === "msgpack" && part === "key";
    if (optional && plain.readableText(bytes) !== undefined) return plain.detectPlain(bytes);
    try {
      return this.decodeAs(format, part, bytes, headers, key);
    } catch (error) {
      if (optional) return this.detect(part, bytes, headers);
      return { ...plain.textOrHex(bytes), error: `Cannot be read as ${FORMAT_PHRASES[format]}: ${reasonOf(error)}.` };
    }
  }

  private rulesFor(part: Part): PartPlan {
    return part === "header" ? NO_RULES : this.plan[part];
  }

  private detect(part: Part, bytes: Buffer, headers: readonly Header[]): Decoded {
    const [inHeader, inPrefix] = [headerFrame(part, headers), prefixFrame(bytes)];
    if (!inHeader && !inPrefix) return plain.detectPlain(bytes);
    const doubtful = !inHeader && (bytes.length === 8 || plain.looksLikeUuid(bytes));
    const result = this.tryFrames(part, bytes, inHeader, inPrefix, doubtful);
    if ("format" in result) return result;
    if (doubtful && !result.unchecked) return plain.detectPlain(bytes);
    const fallback = doubtful ? plain.detectPlain(bytes) : plain.textOrHex(bytes);
    return { ...fallback, error: `Looks like a record with a schema, but ${result.reason}.` };
  }

  private decodeAs(
    format: FormatChoice,
    part: Part,
    bytes: Buffer,
    headers: readonly Header[],
    key: Buffer | null,
  ): Decoded {
    switch (format) {
      case "json":
        return plain.decodeJson(plain.utf8(bytes));
      case "text":
        return plain.ofString("text", plain.utf8(bytes));
      case "xml":
        return decodeXml(plain.utf8(bytes));
      case "hex":
        return plain.decodeHex(bytes);
      case "int":
      case "uint":
        return plain.decodeInteger(bytes, format);
      case "uuid":
        return plain.ofString("uuid", plain.uuidText(bytes));
      case "msgpack":
        return decodeTree(format, bytes, readMsgpack);
      case "consumerOffsets":
        return part === "key" ? decodeTree(format, bytes, readOffsetsKey) : decodeOffsetsValue(bytes, key);
      default:
        return this.decodeWithSchema(format, part, bytes, headers);
    }
  }

  private decodeWithSchema(format: SchemaFormat, part: Part, bytes: Buffer, headers: readonly Header[]): Decoded {
    const protoType = format === "protobuf" ? this.rulesFor(part).protoType : undefined;
    const [inHeader, inPrefix] = [headerFrame(part, headers), prefixFrame(bytes)];
    // No Protobuf message starts with a zero byte, so a prefix is never part of one.
    if (protoType && !inPrefix) return decodeMapped(bytes, protoType.name, protoType.bundle);
    const result = this.tryFrames(part, bytes, inHeader, inPrefix, false, format);
    if ("format" in result) return result;
    throw new Error(result.reason);
  }

  private tryFrames(
    part: Part,
    bytes: Buffer,
    inHeader: Frame | undefined,
    inPrefix: Frame | undefined,
    doubtful: boolean,
    wanted?: SchemaFormat,
  ): Decoded | Miss {
    const first = inHeader && this.tryFrame(part, bytes, inHeader, doubtful, wanted);
    if (first && "format" in first) return first;
    const second = inPrefix && this.tryFrame(part, bytes, inPrefix, doubtful, wanted);
    if (second && "format" in second) return second;
    return first ?? second ?? { reason: "it names no schema, in a prefix or in a header" };
  }

  private tryFrame(part: Part, bytes: Buffer, frame: Frame, doubtful: boolean, wanted?: SchemaFormat): Decoded | Miss {
    const { idOrGuid } = frame;
    const settled: SettledSchema | undefined = this.plan.schemas[idOrGuid];
    if (!settled) return { reason: this.askFor(idOrGuid, allowanceOf(part, doubtful)) };
    if ("absent" in settled) return { reason: `the registry has no schema ${idOrGuid}` };
    if ("failure" in settled)
      return { reason: `schema ${idOrGuid} could not be loaded: ${settled.failure}`, unchecked: true };
    const { bundle, id } = settled;
    if (wanted && wanted !== bundle.format)
      return { reason: `schema ${idOrGuid} is for ${FORMAT_PHRASES[bundle.format]}` };
    try {
      const decoded = decodeFramed(bytes, frame, bundle, doubtful);
      if (id !== undefined) decoded.schemaId = id;
      return decoded;
    } catch (error) {
      return { reason: `schema ${idOrGuid} (${FORMAT_PHRASES[bundle.format]}) does not fit: ${reasonOf(error)}` };
    }
  }

  /** Returns why the schema is not at hand. */
  private askFor(idOrGuid: string, allowance: string): string {
    if (!this.plan.hasRegistry) return `no schema registry is configured to look up schema ${idOrGuid}`;
    const reference = toReference(allowance, idOrGuid);
    if (!this.missingSchemas.has(reference)) {
      const used = this.lookups[allowance] ?? 0;
      if (used >= lookupLimit(allowance)) return `schema ${idOrGuid} is past this search's limit of ${used} look-ups`;
      this.lookups[allowance] = used + 1;
      this.missingSchemas.add(reference);
    }
    return `schema ${idOrGuid} has not been loaded`;
  }
}
