// Encodes Avro from JSON in the form that Tyto shows: unions unwrapped, bytes in Base64, decimals and UUIDs as text.
import { avroFullName, branchNameOf, findNamed, isBareBytes, namespaceOf } from "@/lib/serde/avro/names";
import { avroBytes } from "./avro-bytes";
import { type AvroWriter, unionWriter, type WriteContext } from "./avro-union";
import {
  EncodeError,
  flagOf,
  floatOf,
  integerOf,
  itemsOf,
  membersOf,
  MismatchError,
  parseExact,
  requireString,
  roundedText,
  zigzag,
} from "./value";

interface Definition {
  type: Schema;
  name: string;
  namespace?: string;
  fields: { name: string; type: Schema; default?: unknown }[];
  symbols: string[];
  items: Schema;
  values: Schema;
  [other: string]: unknown;
}
type Schema = string | Schema[] | Definition;

const NOTHING = Buffer.alloc(0);
const sized = (bytes: Buffer): Buffer => Buffer.concat([zigzag(bytes.length), bytes]);
const block = (items: Buffer[]): Buffer =>
  Buffer.concat(items.length > 0 ? [zigzag(items.length), ...items, zigzag(0)] : [zigzag(0)]);

const PRIMITIVES: Record<string, AvroWriter> = {
  null(value, path) {
    if (value !== null) throw new MismatchError(path, "must be null");
    return NOTHING;
  },
  boolean: flagOf,
  int: (value, path) => zigzag(integerOf(value, path, 32)),
  long: (value, path) => zigzag(integerOf(value, path, 64)),
  float: floatWriter(4),
  double: floatWriter(8),
  bytes: (...given) => sized(avroBytes({}, ...given)),
  string: (value, path) => sized(Buffer.from(requireString(value, path))),
};

/** Encodes with the last schema in `texts`. The earlier ones define named types that it may refer to. */
export function encodeAvro(texts: string[], value: unknown, writing: WriteContext): Buffer {
  const schemas = texts.map((text) => parseExact(text) as Schema);
  const last = schemas.at(-1);
  if (isBareBytes(last)) return avroBytes(last === "bytes" ? {} : (last as Definition), value, [], writing);
  const named = new Map(Object.entries(PRIMITIVES));
  const write = schemas.map((schema) => compile(schema, "", named)).at(-1) as AvroWriter;
  return write(value, [], writing);
}

function floatWriter(width: 4 | 8): AvroWriter {
  return (value, path, { notes }) => {
    const bytes = floatOf(value, path, width);
    const text = roundedText(value, width);
    if (text !== undefined) notes.push({ path, kind: "rounded", text });
    return bytes;
  };
}

function compile(schema: Schema, outer: string, named: Map<string, AvroWriter>): AvroWriter {
  if (typeof schema === "string") {
    const write = findNamed(named, schema, outer);
    if (!write) throw new EncodeError(`the schema does not define the type ${schema}`);
    return write;
  }
  if (Array.isArray(schema)) {
    return unionWriter(
      schema.map((branch) => ({ write: compile(branch, outer, named), name: branchNameOf(branch, outer, named) })),
    );
  }
  const fullName = (): string => avroFullName(schema.name, schema.namespace, outer);
  const define = (write: AvroWriter): AvroWriter => {
    named.set(fullName(), write);
    return write;
  };
  switch (schema.type) {
    case "record":
    case "error": {
      const fields: Field[] = [];
      const write = define(recordWriter(fields));
      const namespace = namespaceOf(fullName());
      for (const field of schema.fields) fields.push({ ...field, write: compile(field.type, namespace, named) });
      return write;
    }
    case "enum":
      return define((value, path) => {
        const index = schema.symbols.indexOf(value as string);
        if (index < 0) throw new MismatchError(path, `must be one of ${schema.symbols.slice(0, 20).join(", ")}`);
        return zigzag(index);
      });
    case "fixed":
      return define((...given) => avroBytes(schema, ...given));
    case "bytes":
      return (...given) => sized(avroBytes(schema, ...given));
    case "array": {
      const write = compile(schema.items, outer, named);
      return (value, path, writing) =>
        block(itemsOf(value, path).map((item, index) => write(item, [...path, index], writing)));
    }
    case "map": {
      const write = compile(schema.values, outer, named);
      return (value, path, writing) => {
        const entry = ([key, each]: [string, unknown]): Buffer =>
          Buffer.concat([sized(Buffer.from(key)), write(each, [...path, key], writing)]);
        return block([...membersOf(value, path)].map(entry));
      };
    }
    default:
      return compile(schema.type, outer, named);
  }
}

type Field = Definition["fields"][number] & { write: AvroWriter };

function recordWriter(fields: Field[]): AvroWriter {
  return (value, path, writing) => {
    const members = membersOf(value, path);
    const stray = [...members.keys()].find((name) => !fields.some((field) => field.name === name));
    if (stray !== undefined) throw new MismatchError([...path, stray], "is not in the schema");
    return Buffer.concat(
      fields.map((field) => {
        const at = [...path, field.name];
        if (members.has(field.name)) return field.write(members.get(field.name), at, writing);
        if (field.default === undefined) throw new MismatchError(at, "is missing, and has no default");
        return field.write(field.default, at, { ...writing, isDefault: true });
      }),
    );
  };
}
