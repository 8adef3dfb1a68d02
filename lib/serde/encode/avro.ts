// Takes values as Tyto shows them: unions unwrapped, bytes in base64, decimals and UUIDs as text.
import { findNamed, fullNameOf, namespaceOf } from "@/lib/serde/avro/names";
import { avroBytes } from "./avro-bytes";
import {
  flagOf,
  floatOf,
  integerOf,
  isObject,
  itemsOf,
  membersOf,
  misfit,
  parseExact,
  type Path,
  textOf,
  zigzag,
} from "./value";

/** `isDefault` says that the value comes from the schema, and not from the user. */
type Write = (value: unknown, path: Path, isDefault: boolean) => Buffer;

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

const PRIMITIVES: Record<string, Write> = {
  null(value, path) {
    if (value !== null) throw misfit(path, "must be null");
    return NOTHING;
  },
  boolean: flagOf,
  int: (value, path) => zigzag(integerOf(value, path, 32)),
  long: (value, path) => zigzag(integerOf(value, path, 64)),
  float: (value, path) => floatOf(value, path, 4),
  double: (value, path) => floatOf(value, path, 8),
  bytes: (...given) => sized(avroBytes({}, ...given)),
  string: (value, path) => sized(Buffer.from(textOf(value, path))),
};

/** Writes with the last schema, which may use the names that the others define. */
export function encodeAvro(texts: string[], value: unknown): Buffer {
  const named = new Map(Object.entries(PRIMITIVES));
  const write = texts.map((text) => compile(parseExact(text) as Schema, "", named)).at(-1) as Write;
  return write(value, [], false);
}

function compile(schema: Schema, outer: string, named: Map<string, Write>): Write {
  if (typeof schema === "string") {
    const write = findNamed(named, schema, outer);
    if (!write) throw new Error(`the schema does not define the type ${schema}`);
    return write;
  }
  if (Array.isArray(schema)) {
    return unionWriter(schema.map((branch) => ({ name: branchName(branch), write: compile(branch, outer, named) })));
  }
  const fullName = (): string => fullNameOf(schema.name, schema.namespace, outer);
  const define = (write: Write): Write => (named.set(fullName(), write), write);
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
        if (index < 0) throw misfit(path, `must be one of ${schema.symbols.slice(0, 20).join(", ")}`);
        return zigzag(index);
      });
    case "fixed":
      return define((...given) => avroBytes(schema, ...given));
    case "bytes":
      return (...given) => sized(avroBytes(schema, ...given));
    case "array": {
      const write = compile(schema.items, outer, named);
      return (value, path, isDefault) =>
        block(itemsOf(value, path).map((item, index) => write(item, [...path, index], isDefault)));
    }
    case "map": {
      const write = compile(schema.values, outer, named);
      return (value, path, isDefault) => {
        const entry = ([key, each]: [string, unknown]): Buffer =>
          Buffer.concat([sized(Buffer.from(key)), write(each, [...path, key], isDefault)]);
        return block([...membersOf(value, path)].map(entry));
      };
    }
    default:
      return compile(schema.type, outer, named);
  }
}

type Field = Definition["fields"][number] & { write: Write };

function recordWriter(fields: Field[]): Write {
  return (value, path, isDefault) => {
    const members = membersOf(value, path);
    const stray = [...members.keys()].find((name) => !fields.some((field) => field.name === name));
    if (stray !== undefined) throw misfit([...path, stray], "is not in the schema");
    return Buffer.concat(
      fields.map((field) => {
        const at = [...path, field.name];
        if (members.has(field.name)) return field.write(members.get(field.name), at, isDefault);
        if (field.default === undefined) throw misfit(at, "is missing, and has no default");
        return field.write(field.default, at, true);
      }),
    );
  };
}

function branchName(branch: Schema): string {
  if (typeof branch === "string") return branch.split(".").at(-1) ?? "";
  return Array.isArray(branch) ? "" : branchName((branch as Partial<Definition>).name ?? branch.type);
}

/** The first branch that fits. Avro's own JSON, `{ "long": 5 }`, is tried when no branch fits the value as it stands. */
function unionWriter(branches: { name: string; write: Write }[]): Write {
  const indexed = branches.map((branch, index) => ({ ...branch, index }));
  return (value, path, isDefault) => {
    // Digits in quotes fit a number too, but are text wherever text may stand.
    const isText = (name: string): number => Number(typeof value === "string" && name !== "int" && name !== "long");
    const tries = indexed.map((branch) => ({ ...branch, value })).sort((a, b) => isText(b.name) - isText(a.name));
    const [only, ...others] = isObject(value) ? Object.entries(value) : [];
    const chosen = only && others.length === 0 && indexed.find(({ name }) => name === branchName(only[0]));
    if (chosen) tries.push({ ...chosen, value: only[1] });

    let closest: (Error & { depth?: number }) | undefined;
    for (const { name, index, write, value: candidate } of tries) {
      if (name === "null" && candidate !== null) continue;
      try {
        return Buffer.concat([zigzag(index), write(candidate, path, isDefault)]);
      } catch (error) {
        const found = error as NonNullable<typeof closest>;
        if (!closest || (found.depth ?? 0) > (closest.depth ?? 0)) closest = found;
      }
    }
    throw closest ?? misfit(path, "must be null");
  };
}
