import type { FormatChoice } from "@/lib/serde/formats";

export const FORMAT_NAMES: Record<string, string> = {
  json: "JSON",
  text: "Text",
  xml: "XML",
  hex: "Binary",
  int: "Integer",
  uint: "Unsigned integer",
  uuid: "UUID",
  avro: "Avro",
  protobuf: "Protobuf",
  jsonSchema: "JSON Schema",
  msgpack: "MessagePack",
  consumerOffsets: "Consumer offsets",
} satisfies Record<FormatChoice, string>;
