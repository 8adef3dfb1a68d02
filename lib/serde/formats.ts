/** What a user may force a key or a value to be read as. */
export const FORMAT_CHOICES = [
  "json",
  "text",
  "xml",
  "hex",
  "int",
  "uint",
  "uuid",
  "avro",
  "protobuf",
  "jsonSchema",
  "msgpack",
  "consumerOffsets",
] as const;

export type FormatChoice = (typeof FORMAT_CHOICES)[number];
