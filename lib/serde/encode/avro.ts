// Takes values as Tyto shows them: unions unwrapped, bytes in base64, decimals and UUIDs as text.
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

type Write = (value: unknown, path: Path) => Buffer;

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
  bytes: (value, path) => sized(avroBytes({}, value, path)),
  string: (value, path) => sized(Buffer.from(textOf(value, path))),
};

/** Writes with the last schema, which may use the names that the others define. */
export function encodeAvro(texts: string[], value: unknown): Buffer {
  const named = new Map(Object.entries(PRIMITIVES));
  const write = texts.map((text) => compile(parseExact(text) as Schema, "", named)).at(-1) as Write;
  return write(value, []);
}

function compile(schema: Schema, outer: string, named: Map<string, Write>): Write {
  if (typeof schema === "string") {
    const write = named.get(`${outer}.${schema}`) ?? named.get(schema);
    if (!write) throw new Error(`the schema does not define the type ${schema}`);
    return write;
  }
  if (Array.isArray(schema)) {
    return unionWriter(schema.map((branch) => ({ name: branchName(branch), write: compile(branch, outer, named) })));
  }
  const fullName = (): string =>
    (schema.name.includes(".") ? schema.name : `${schema.namespace ?? outer}.${schema.name}`).replace(/^\./, "");
  const define = (write: Write): Write => (named.set(fullName(), write), write);
  switch (schema.type) {
    case "record":
    case "error": {
      const fields: Field[] = [];
      const write = define(recordWriter(fields));
      const namespace = fullName().split(".").slice(0, -1).join(".");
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
      return define((value, path) => avroBytes(schema, value, path));
    case "bytes":
      return (value, path) => sized(avroBytes(schema, value, path));
    case "array": {
      const write = compile(schema.items, outer, named);
      return (value, path) => block(itemsOf(value, path).map((item, index) => write(item, [...path, index])));
    }
    case "map": {
      const write = compile(schema.values, outer, named);
      const entry = (key: string, value: unknown, path: Path): Buffer =>
        Buffer.concat([sized(Buffer.from(key)), write(value, [...path, key])]);
      return (value, path) => block([...membersOf(value, path)].map(([key, each]) => entry(key, each, path)));
    }
    default:
      return compile(schema.type, outer, named);
  }
}

type Field = Definition["fields"][number] & { write: Write };

function recordWriter(fields: Field[]): Write {
  return (value, path) => {
    const members = membersOf(value, path);
    const stray = [...members.keys()].find((name) => !fields.some((field) => field.name === name));
    if (stray !== undefined) throw misfit([...path, stray], "is not in the schema");
    return Buffer.concat(
      fields.map((field) => {
        const at = [...path, field.name];
        if (members.has(field.name)) return field.write(members.get(field.name), at);
        if (field.default === undefined) throw misfit(at, "is missing, and has no default");
        return field.write(defaultOf(field), at);
      }),
    );
  };
}

/** A schema spells a default for bytes with one character for each. */
function defaultOf({ type, default: value }: Field): unknown {
  const first = Array.isArray(type) ? type[0] : type;
  const kind = isObject(first) ? first.type : first;
  return typeof value === "string" && (kind === "bytes" || kind === "fixed") ? Buffer.from(value, "latin1") : value;
}

function branchName(branch: Schema): string {
  if (typeof branch === "string") return branch.split(".").at(-1) ?? "";
  return Array.isArray(branch) ? "" : branchName((branch as Partial<Definition>).name ?? branch.type);
}

/** The first branch that fits. Avro's own JSON, `{ "long": 5 }`, chooses one outright. */
function unionWriter(branches: { name: string; write: Write }[]): Write {
  const indexed = branches.map((branch, index) => ({ ...branch, index }));
  return (value, path) => {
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
        return Buffer.concat([zigzag(index), write(candidate, path)]);
      } catch (error) {
        const found = error as NonNullable<typeof closest>;
        if (!closest || (found.depth ?? 0) > (closest.depth ?? 0)) closest = found;
      }
    }
    throw closest ?? misfit(path, "must be null");
  };
}
