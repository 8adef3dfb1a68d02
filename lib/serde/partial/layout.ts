// Finds out how a record's value will be decoded, without decoding it. It answers only where the decoder has a single
// way to read the value. In every other case, such as an id that may be a coincidence, the value is decoded in full.
import type { Type } from "protobufjs";
import type { Header } from "@/lib/kafka/log/records";
import type { AvroType } from "@/lib/serde/avro/reader";
import { type DecodingPlan, schemaKey } from "@/lib/serde/plan";
import { certainMessageOf } from "@/lib/serde/protobuf/payload";
import { findMessage } from "@/lib/serde/protobuf/schema";
import { headerFrame, prefixFrame } from "@/lib/serde/schemas/framing";
import { framedAvroOf, protoOf } from "@/lib/serde/schemas/with-schema";

/** `start` is the number of bytes before the data, such as a schema id. */
export type ValueLayout = { start: number } & (
  { format: "json" } | { format: "avro"; type: AvroType } | { format: "protobuf"; type: Type }
);

/** The layout of values that name no schema. Throws a `DecodeError` if the configured Protobuf schema is not valid. */
export function unframedLayout({ value }: DecodingPlan): ValueLayout | undefined {
  const chosen = value.forced ?? value.expected;
  if (!chosen || (chosen === "json" && !value.isGuess)) return { format: "json", start: 0 };
  if (chosen !== "protobuf" || !value.protoType || value.isGuess) return undefined;
  const type = findMessage(protoOf(value.protoType.bundle).root, value.protoType.name);
  return type && { format: "protobuf", type, start: 0 };
}

/** The layout of a value that names a registry schema. Throws a `DecodeError` if it cannot be read with that schema. */
export function framedLayout(plan: DecodingPlan, bytes: Buffer, headers: readonly Header[]): ValueLayout | undefined {
  const { forced, expected, isGuess, protoType, subject } = plan.value;
  const [inHeader, inPrefix] = [headerFrame("value", headers), prefixFrame(bytes, plan.isApicurio)];
  const frame = inHeader ?? inPrefix;
  if (!frame || isGuess || (inHeader && (inPrefix || protoType))) return undefined;
  const schema = plan.schemas[schemaKey(frame.name, subject)];
  if (!schema || !("bundle" in schema) || schema.alternative) return undefined;
  const { bundle } = schema;
  if ((forced ?? expected ?? bundle.format) !== bundle.format) return undefined;

  if (bundle.format === "jsonSchema") return { format: "json", start: frame.start };
  if (bundle.format === "protobuf") {
    const message = certainMessageOf(bytes, frame, protoOf(bundle));
    return message && { format: "protobuf", ...message };
  }
  const type = framedAvroOf(bundle);
  // A schema that is only `bytes` has a reader that expects the payload to be a buffer of its own.
  return type.kind === "encodedBytes" ? undefined : { format: "avro", type, start: frame.start };
}
