// avsc generates code from a schema's names, rounds longs and believes declared lengths. These closures do none of that.
import { type ByteReader, costOfName } from "@/lib/serde/byte-reader";
import { MAX_DEPTH } from "@/lib/serde/decoded";
import { type Branch, double, float, type Read, setBranch, type Tree } from "@/lib/serde/tree";
import { bytesReader } from "./logical";
import { findNamed, fullNameOf, namespaceOf } from "./names";

type Definition = Record<string, unknown>;

const length = (reader: ByteReader): number => Number(reader.zigzag());

const PRIMITIVES = new Map<unknown, Read>([
  ["null", () => null],
  ["boolean", (reader) => pick([false, true], reader.byte(), "a boolean")],
  ["int", readInt],
  ["long", (reader) => reader.zigzag()],
  ["float", (reader) => float(reader.bytes.readFloatLE(reader.take(4)))],
  ["double", (reader) => double(reader.bytes.readDoubleLE(reader.take(8)))],
  ["bytes", (reader) => reader.base64(length(reader))],
  ["string", (reader) => reader.string(length(reader))],
]);

/** Gives the reader of the last schema, which may use the names that the others define. */
export function compileAvro(texts: string[]): Read {
  const compiler = new Compiler();
  return texts.map((text) => compiler.compile(JSON.parse(text), "", 0)).at(-1) as Read;
}

class Compiler {
  private readonly named = new Map<string, Read>();

  compile(schema: unknown, namespace: string, depth: number): Read {
    if (depth > MAX_DEPTH) throw new Error(`it is nested more than ${MAX_DEPTH} levels deep`);
    const inner = (child: unknown): Read => this.compile(child, namespace, depth + 1);
    if (typeof schema === "string") {
      const read = PRIMITIVES.get(schema) ?? findNamed(this.named, schema, namespace);
      if (!read) throw new Error(`the type ${schema} is not defined`);
      return read;
    }
    if (Array.isArray(schema)) {
      const branches = schema.map(inner);
      return (reader) => pick(branches, length(reader), "a union")(reader);
    }
    if (schema === null || typeof schema !== "object") throw new Error("a type is missing");
    const definition = schema as Definition;
    switch (definition.type) {
      case "record":
      case "error":
        return this.record(definition, namespace, depth);
      case "enum":
        return this.define(definition, namespace, enumReader(listOf(definition, "symbols").map(nameOf))).read;
      case "fixed":
        return this.define(
          definition,
          namespace,
          bytesReader(definition, () => Number(definition.size)),
        ).read;
      case "bytes":
        return bytesReader(definition, length);
      case "array":
        return arrayReader(inner(definition.items));
      case "map":
        return mapReader(inner(definition.values));
      default:
        return inner(definition.type);
    }
  }

  private define(definition: Definition, outer: string, read: Read): { read: Read; namespace: string } {
    const fullName = fullNameOf(nameOf(definition.name), definition.namespace, outer);
    this.named.set(fullName, read);
    return { read, namespace: namespaceOf(fullName) };
  }

  private record(definition: Definition, outer: string, depth: number): Read {
    const fields: { name: string; read: Read }[] = [];
    // Copying a blank gives every record the same shape at once, and makes `__proto__` a member like any other.
    const blank: Branch = {};
    let cost = 0;
    const { read, namespace } = this.define(definition, outer, (reader) => {
      reader.spend(cost);
      reader.enter();
      const record = { ...blank };
      for (const field of fields) record[field.name] = field.read(reader);
      reader.leave();
      return record;
    });
    for (const field of listOf(definition, "fields") as (Definition | null)[]) {
      const name = nameOf(field?.name);
      fields.push({ name, read: this.compile(field?.type, namespace, depth + 1) });
      setBranch(blank, name, null);
      cost += costOfName(name);
    }
    return read;
  }
}

function nameOf(name: unknown): string {
  if (typeof name !== "string") throw new Error("a name is missing");
  return name;
}

function listOf(definition: Definition, key: string): unknown[] {
  const list = definition[key];
  if (!Array.isArray(list)) throw new Error(`${nameOf(definition.name)} has no ${key}`);
  return list;
}

function pick<Choice>(choices: Choice[], index: number, what: string): Choice {
  const choice = choices[index];
  if (choice === undefined) throw new Error(`${what} has the unknown index ${index}`);
  return choice;
}

function readInt(reader: ByteReader): number {
  const value = Number(reader.zigzag());
  if (value !== (value | 0)) throw new Error("an int has more than 32 bits");
  return value;
}

function enumReader(symbols: string[]): Read {
  return (reader) => {
    const symbol = pick(symbols, length(reader), "an enum");
    reader.spend(costOfName(symbol) - 1);
    return symbol;
  };
}

/** A negative count is followed by the block's size in bytes. */
function blockCount(reader: ByteReader): number {
  const count = length(reader);
  if (count < 0) reader.zigzag();
  reader.spend(Math.abs(count));
  return Math.abs(count);
}

function arrayReader(readItem: Read): Read {
  return (reader) => {
    const items: Tree[] = [];
    reader.enter();
    for (let left = blockCount(reader); left > 0; left = left - 1 || blockCount(reader)) items.push(readItem(reader));
    reader.leave();
    return items;
  };
}

function mapReader(readValue: Read): Read {
  return (reader) => {
    const map: Branch = {};
    reader.enter();
    for (let left = blockCount(reader); left > 0; left = left - 1 || blockCount(reader)) {
      setBranch(map, reader.string(length(reader)), readValue(reader));
    }
    reader.leave();
    return map;
  };
}
