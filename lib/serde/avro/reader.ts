// Compiles an Avro schema into a reader made of closures. We do not use avsc, because it generates code from the names
// in a schema, rounds large longs, and trusts the lengths that a payload declares.
import { double, float, type ValueReader, readItems, readMembers, setField } from "@/lib/serde/binary";
import { type ByteReader, costOfName } from "@/lib/serde/byte-reader";
import { DecodeError } from "@/lib/serde/decoded";
import type { DecodedObject } from "@/lib/serde/json-value";
import { decimalText } from "@/lib/serde/logical-types";
import { type Notes, textNote, withInner } from "@/lib/serde/notes";
import { MAX_DEPTH } from "@/lib/text/payload-formats";
import { bytesReader, withLogicalType } from "./logical";
import { avroFullName, branchNameOf, findNamed, isBareBytes, namespaceOf, offersChoice } from "./names";

type Definition = Record<string, unknown>;

const length = (reader: ByteReader): number => Number(reader.zigzag());

/**
 * A compiled type. `read` decodes a value in full. The other properties describe the type for lib/serde/partial, which
 * reads only a part of a value. `encodedBytes` stands for `fixed`, and for `bytes` with a logical type.
 */
export type AvroType = { read: ValueReader } & (
  | { kind: "null" | "boolean" | "integer" | "float" | "double" | "string" | "bytes" | "encodedBytes" }
  | { kind: "enum"; symbols: string[] }
  | { kind: "record"; fields: { name: string; type: AvroType }[]; aliases: ReadonlyMap<string, string[]> }
  | { kind: "array" | "map"; inner: AvroType }
  | { kind: "union"; branches: AvroType[] }
);

const BOOLEANS = [false, true];

const PRIMITIVES = new Map<unknown, AvroType>([
  ["null", { kind: "null", read: () => null }],
  ["boolean", { kind: "boolean", read: (reader) => pick(BOOLEANS, reader.byte(), "a boolean") }],
  ["int", { kind: "integer", read: readInt }],
  ["long", { kind: "integer", read: (reader) => reader.zigzag() }],
  ["float", { kind: "float", read: (reader) => float(reader.bytes.readFloatLE(reader.take(4))) }],
  ["double", { kind: "double", read: (reader) => double(reader.bytes.readDoubleLE(reader.take(8))) }],
  ["bytes", { kind: "bytes", read: (reader) => reader.base64(length(reader)) }],
  ["string", { kind: "string", read: readString }],
]);

/** Compiles the last schema in `texts`. The earlier ones define named types that it may refer to. */
export function compileAvro(texts: string[]): AvroType {
  const compiler = new Compiler();
  return texts.map((text) => compiler.compile(JSON.parse(text), "", 0)).at(-1) as AvroType;
}

/**
 * Like `compileAvro`, but for a payload that a schema registry's serializer wrote. If the whole schema is `bytes`, such
 * serializers normally leave out Avro's length prefix.
 */
export function compileFramedAvro(texts: string[]): AvroType {
  const schema: unknown = JSON.parse(texts.at(-1) ?? "");
  if (!isBareBytes(schema)) return compileAvro(texts);
  const definition = schema === "bytes" ? {} : (schema as Definition);
  const read = bytesReader(definition, (reader) => {
    if (startsWithLength(definition, reader.bytes.subarray(reader.at))) reader.take(1);
    return reader.end - reader.at;
  });
  return { kind: "encodedBytes", read };
}

/**
 * When the whole schema is `bytes`, most clients leave out Avro's length prefix, but some write it. We can detect the
 * prefix only for a decimal: the first byte encodes the length of the rest, and reading that byte as part of the number
 * would give more digits than the schema's precision allows.
 */
function startsWithLength({ logicalType, precision }: Definition, payload: Buffer): boolean {
  const hasLength = logicalType === "decimal" && payload[0] === 2 * (payload.length - 1);
  return hasLength && (decimalText(payload, 0)?.length ?? 0) > Number(precision);
}

class Compiler {
  private readonly named = new Map<string, AvroType>();

  compile(schema: unknown, namespace: string, depth: number): AvroType {
    if (depth > MAX_DEPTH) throw new DecodeError(`it is nested more than ${MAX_DEPTH} levels deep`);
    const compileInner = (child: unknown): AvroType => this.compile(child, namespace, depth + 1);
    if (typeof schema === "string") {
      const type = PRIMITIVES.get(schema) ?? findNamed(this.named, schema, namespace);
      if (!type) throw new DecodeError(`the type ${schema} is not defined`);
      return type;
    }
    if (Array.isArray(schema)) {
      const branches = schema.map(compileInner);
      const names = schema.map((branch) => branchNameOf(branch, namespace, this.named));
      return {
        kind: "union",
        branches,
        read: unionReader(
          branches.map(({ read }) => read),
          names,
        ),
      };
    }
    if (schema === null || typeof schema !== "object") throw new DecodeError("a type is missing");
    const definition = schema as Definition;
    switch (definition.type) {
      case "record":
      case "error":
        return this.record(definition, namespace, depth);
      case "enum": {
        const symbols = listOf(definition, "symbols").map(nameOf);
        return this.define(definition, namespace, { kind: "enum", symbols, read: enumReader(symbols) });
      }
      case "fixed":
        return this.define(definition, namespace, { kind: "encodedBytes", read: fixedReader(definition) });
      case "bytes":
        return { kind: "encodedBytes", read: bytesReader(definition, length) };
      case "array": {
        const inner = compileInner(definition.items);
        return { kind: "array", inner, read: arrayReader(inner.read) };
      }
      case "map": {
        const inner = compileInner(definition.values);
        return { kind: "map", inner, read: mapReader(inner.read) };
      }
      default: {
        const type = compileInner(definition.type);
        return { ...type, read: withLogicalType(definition, type.read) };
      }
    }
  }

  private define(definition: Definition, outer: string, type: AvroType): AvroType {
    this.named.set(avroFullName(nameOf(definition.name), definition.namespace, outer), type);
    return type;
  }

  private record(definition: Definition, outer: string, depth: number): AvroType {
    const fields: { name: string; type: AvroType; read: ValueReader }[] = [];
    let cost = 0;
    const aliases = { kind: "aliases", byShownName: new Map<string, string[]>() } as const;
    const readFields: ValueReader = (reader) => {
      reader.countValues(cost);
      reader.enter();
      const record: DecodedObject = {};
      let notes: Notes | undefined;
      for (const field of fields) {
        setField(record, field.name, field.read(reader));
        if (reader.notes ?? notes) notes = withInner(notes, field.name, reader.takeNotes());
      }
      reader.leave(notes);
      if (aliases.byShownName.size > 0) reader.note(aliases);
      return record;
    };
    const fullName = avroFullName(nameOf(definition.name), definition.namespace, outer);
    const read = withLogicalType(definition, readFields, fullName);
    const record = this.define(definition, outer, { kind: "record", fields, aliases: aliases.byShownName, read });
    for (const field of listOf(definition, "fields") as (Definition | null)[]) {
      const name = nameOf(field?.name);
      const type = this.compile(field?.type, namespaceOf(fullName), depth + 1);
      fields.push({ name, type, read: type.read });
      if (Array.isArray(field?.aliases)) aliases.byShownName.set(name, field.aliases.map(String));
      cost += costOfName(name);
    }
    return record;
  }
}

function nameOf(name: unknown): string {
  if (typeof name !== "string") throw new DecodeError("a name is missing");
  return name;
}

function listOf(definition: Definition, key: string): unknown[] {
  const list = definition[key];
  if (!Array.isArray(list)) throw new DecodeError(`${nameOf(definition.name)} has no ${key}`);
  return list;
}

function pick<Choice>(choices: Choice[], index: number, what: string): Choice {
  const choice = choices[index];
  if (choice === undefined) throw new DecodeError(`${what} has the unknown index ${index}`);
  return choice;
}

function readInt(reader: ByteReader): number {
  const value = Number(reader.zigzag());
  if (value !== (value | 0)) throw new DecodeError("an int has more than 32 bits");
  return value;
}

function readString(reader: ByteReader): string {
  return reader.string(length(reader));
}

export function pickBranch(branches: ValueReader[], reader: ByteReader): ValueReader {
  return pick(branches, length(reader), "a union");
}

function unionReader(branches: ValueReader[], names: string[]): ValueReader {
  if (!offersChoice(names)) return (reader) => pickBranch(branches, reader)(reader);
  const notes = names.map((name) => (name === "null" ? undefined : textNote("branch", name)));
  return (reader) => {
    const index = length(reader);
    const value = pick(branches, index, "a union")(reader);
    const note = notes[index];
    if (note) reader.note(note);
    return value;
  };
}

function fixedReader(definition: Definition): ValueReader {
  const size = Number(definition.size);
  return bytesReader(definition, () => {
    if (!Number.isInteger(size)) throw new DecodeError("the size of a fixed is not a whole number");
    return size;
  });
}

function enumReader(symbols: string[]): ValueReader {
  return (reader) => {
    const symbol = pick(symbols, length(reader), "an enum");
    reader.countValues(costOfName(symbol) - 1);
    return symbol;
  };
}

/**
 * Reads the item count of an array or map block. A negative count is followed by the block's size in bytes, which we
 * skip.
 */
export function blockCount(reader: ByteReader): number {
  const count = length(reader);
  if (count < 0) reader.zigzag();
  reader.countValues(Math.abs(count));
  return Math.abs(count);
}

/**
 * Returns a function that says whether another item follows. Avro writes an array or a map as a series of blocks, which
 * ends with an empty block.
 */
export function inBlocks(reader: ByteReader): () => boolean {
  let left = 0;
  return () => {
    left = left > 1 ? left - 1 : blockCount(reader);
    return left > 0;
  };
}

function arrayReader(readItem: ValueReader): ValueReader {
  return (reader) => readItems(reader, inBlocks(reader), readItem);
}

function mapReader(readValue: ValueReader): ValueReader {
  return (reader) => readMembers(reader, inBlocks(reader), readValue, readString);
}
