// Works out which of a Protobuf schema's messages a payload holds. Each serializer records that in a different way.
import type { Type } from "protobufjs";
import { decodeBinary } from "@/lib/serde/binary";
import { ByteReader } from "@/lib/serde/byte-reader";
import { type Decoded, DecodeError, throwIfBug } from "@/lib/serde/decoded";
import { textNote, withNote } from "@/lib/serde/notes";
import { type Frame, readMessageIndexes } from "@/lib/serde/schemas/framing";
import { findUnimported, type ProtoFolder } from "./folder";
import { messageReader } from "./reader";
import { allMessages, findMessage, isMessage, type ProtoSchema } from "./schema";

/** The Protobuf tag for field number 1 with the length-delimited wire type. */
const NAME_TAG = 0x0a;
/** The tag of field number 1 with the wire type 0. */
const LOWEST_TAG = 0x08;

export interface ProtoHints {
  /** The message's name, from one of Apicurio's headers. */
  typeName?: string;
  protoFolder?: ProtoFolder;
}

export function decodeMessage(
  bytes: Buffer,
  type: Type,
  start: number,
  strict: boolean,
  folder?: ProtoFolder,
): Decoded {
  const findType = (name: string): Type | undefined => findUnimported(name, folder);
  return decodeBinary("protobuf", bytes, messageReader(type, strict), { start, strict, findType });
}

export function decodeFramedMessage(
  bytes: Buffer,
  { start, indexes }: Pick<Frame, "start" | "indexes">,
  schema: ProtoSchema,
  strict: boolean,
  { typeName, protoFolder }: ProtoHints,
): Decoded {
  const decode = (type: Type, from: number, isGuess = strict): Decoded => {
    const decoded = decodeMessage(bytes, type, from, isGuess, protoFolder);
    if (type !== schema.messages[0])
      decoded.notes = withNote(decoded.notes, textNote("message", type.fullName.slice(1)));
    return decoded;
  };
  if (indexes) return decode(messageAt(schema, indexesInHeader(indexes)), start);
  if (typeName !== undefined && start === 0) return decode(messageNamed(schema, typeName), start);
  const named = readTypeName(bytes, start);
  if (named && messagesNamed(schema, named.name).length > 0) return decode(messageNamed(schema, named.name), named.end);

  try {
    const reader = new ByteReader(bytes, { start });
    return decode(messageAt(schema, readMessageIndexes(reader)), reader.at);
  } catch (error) {
    throwIfBug(error);
    try {
      // The registry client for kafkajs writes no message indexes, so try the first message.
      return decode(messageAt(schema, [0]), start, true);
    } catch (secondError) {
      throwIfBug(secondError);
      throw named ? noMessageNamed(named.name) : error;
    }
  }
}

/**
 * Returns the message that `decodeFramedMessage` will read, and where its data starts. Returns undefined if that
 * function might go on to try another message. For a prefix, the answer depends only on the bytes before the data.
 */
export function certainMessageOf(
  bytes: Buffer,
  { start, indexes, typeName }: Frame,
  schema: ProtoSchema,
): { type: Type; start: number } | undefined {
  if (indexes) return { type: messageAt(schema, indexesInHeader(indexes)), start };
  if (typeName !== undefined && start === 0) return { type: messageNamed(schema, typeName), start };
  const named = readTypeName(bytes, start);
  if (named && messagesNamed(schema, named.name).length > 0)
    return { type: messageNamed(schema, named.name), start: named.end };
  // A byte from 8 up could also be the first tag of a message that has no indexes before it.
  const first = bytes[start] ?? LOWEST_TAG;
  if (first >= LOWEST_TAG || (first > 2 && bytes[start + 1] === NAME_TAG)) return undefined;
  const reader = new ByteReader(bytes, { start });
  return { type: messageAt(schema, readMessageIndexes(reader)), start: reader.at };
}

function indexesInHeader(indexes: Buffer): number[] {
  return indexes.length === 0 ? [0] : readMessageIndexes(new ByteReader(indexes));
}

/** Apicurio's serializer puts a small length-prefixed message before the payload. Its only field is the type's name. */
function readTypeName(bytes: Buffer, start: number): { name: string; end: number } | undefined {
  const length = bytes[start] ?? 0;
  const end = start + 1 + length;
  if (bytes[start + 1] !== NAME_TAG || bytes[start + 2] !== length - 2 || end > bytes.length) return undefined;
  const name = bytes.toString("latin1", start + 3, end);
  return /^[A-Za-z_][\w.]*$/.test(name) ? { name, end } : undefined;
}

/**
 * The messages that `name` may mean. Apicurio writes the name without its package and without any enclosing message.
 */
function messagesNamed({ root, messages }: ProtoSchema, name: string): Type[] {
  const exact = messages.find((message) => message.name === name) ?? findMessage(root, name);
  return exact ? [exact] : messages.flatMap(allMessages).filter((message) => message.name === name);
}

function messageNamed(schema: ProtoSchema, name: string): Type {
  const [found, ...others] = messagesNamed(schema, name);
  if (!found) throw noMessageNamed(name);
  if (others.length > 0) throw new DecodeError(`the schema has ${others.length + 1} messages named ${name}`);
  return found;
}

function noMessageNamed(name: string): Error {
  return new DecodeError(`the schema has no message named ${name}`);
}

function messageAt({ messages }: ProtoSchema, path: number[]): Type {
  let found: Type | undefined;
  for (const index of path) {
    found = (found ? found.nestedArray.filter(isMessage) : messages)[index];
    if (!found) break;
  }
  if (!found) throw new DecodeError(`the schema has no message at the indexes ${path.join(", ")}`);
  return found;
}
