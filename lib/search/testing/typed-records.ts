// Generates a schema with records that fit it, and writes them as JSON, Avro and Protobuf with third-party libraries.
import avro from "avsc";
import fc from "fast-check";
import protobuf from "protobufjs";
import { bundleOf } from "@/lib/serde/schemas/bundle";
import { framed, int64Bytes, planOf } from "@/lib/serde/testing/decoding";

// These names include those that make masks treat an object as a key-value pair or as a union's wrapper.
const FIELD_NAMES = ["email", "city", "items", "id", "key", "value", "name", "string", "zip_code"];
export const WORDS = ["Porto", "porto-7", "email", "ssn", "4242", "a,b", "line\nfeed", "é", "", "PAID"];
const HELD_JSON = '{"E-mail":"Porto"}';
const SYMBOLS = ["NEW", "PAID", "SHIPPED"];

const SCALARS = {
  string: { avro: "string", proto: "string", values: fc.constantFrom(...WORDS, HELD_JSON) },
  int: { avro: "int", proto: "int32", values: fc.constantFrom(0, 7, -3, 4242, 142_420) },
  double: { avro: "double", proto: "double", values: fc.constantFrom(0, 2.5, 4242.5) },
  boolean: { avro: "boolean", proto: "bool", values: fc.boolean() },
  bytes: {
    avro: "bytes",
    proto: "bytes",
    values: fc.constantFrom("Porto", "ssn", "", HELD_JSON).map((text) => Buffer.from(text)),
  },
  enum: { values: fc.constantFrom(...SYMBOLS) },
};

const { record: recordType } = fc.letrec((tie) => ({
  single: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom("string", "string", "string", ...Object.keys(SCALARS)),
    tie("record"),
  ),
  field: fc.record({ type: tie("single"), as: fc.constantFrom("plain", "plain", "plain", "optional", "list", "map") }),
  record: fc
    .tuple(
      fc.shuffledSubarray(FIELD_NAMES, { minLength: 1, maxLength: 4 }),
      fc.array(tie("field"), { minLength: 4, maxLength: 4 }),
    )
    .map(([names, fields]) => ({ fields: names.map((name, place) => ({ name, ...fields[place] })) })),
}));

function valuesOf(type) {
  if (typeof type === "string") return SCALARS[type].values;
  const ofField = ({ type: inner, as }) =>
    ({
      plain: (values) => values,
      optional: (values) => fc.option(values),
      list: (values) => fc.array(values, { maxLength: 3 }),
      map: (values) => fc.dictionary(fc.constantFrom("ssn", "email", "Porto"), values, { noNullPrototype: true }),
    })[as](valuesOf(inner));
  return fc.record(Object.fromEntries(type.fields.map((field) => [field.name, ofField(field)])), {
    noNullPrototype: true,
  });
}

/** The path to each field at any depth, as a list of names. A list or a map adds the step `*`. */
function pathsIn(type) {
  if (typeof type === "string") return [];
  return type.fields.flatMap(({ name, type: inner, as }) => {
    const start = as === "list" || as === "map" ? [name, "*"] : [name];
    return [[name], ...(start.length > 1 ? [start] : []), ...pathsIn(inner).map((rest) => [...start, ...rest])];
  });
}

export const typedRecords = recordType.chain((type) =>
  fc.record({
    type: fc.constant(type),
    paths: fc.constant(pathsIn(type)),
    values: fc.array(valuesOf(type), { minLength: 12, maxLength: 12 }),
  }),
);

function avroSchemaOf(type, name) {
  if (type === "enum") return { type, name, symbols: SYMBOLS };
  if (typeof type === "string") return SCALARS[type].avro;
  const fields = type.fields.map((field) => {
    const inner = avroSchemaOf(field.type, `${name}_${field.name}`);
    const wrapped = {
      optional: ["null", inner],
      list: { type: "array", items: inner },
      map: { type: "map", values: inner },
    };
    return { name: field.name, type: wrapped[field.as] ?? inner };
  });
  return { type: "record", name, fields };
}

/** The optional fields of a message share one `oneof`, so that a later one clears an earlier one. */
function protoMessageOf(type, name) {
  const nested = [];
  const lines = type.fields.map((field, place) => {
    let inner = field.type === "enum" ? "Status" : SCALARS[field.type]?.proto;
    if (!inner) {
      inner = `${name}x${place}`;
      nested.push(protoMessageOf(field.type, inner));
    }
    return `${{ list: `repeated ${inner}`, map: `map<string, ${inner}>` }[field.as] ?? inner} ${field.name} = ${place + 1};`;
  });
  const isOptional = (_, place) => type.fields[place].as === "optional";
  const oneof = lines.some(isOptional) ? `oneof choice { ${lines.filter(isOptional).join(" ")} }` : "";
  return `message ${name} { ${lines.filter((...line) => !isOptional(...line)).join(" ")} ${oneof} } ${nested.join(" ")}`;
}

const registryWith = (format, text, name = "1") =>
  planOf({ hasRegistry: true, schemas: { [name]: { id: 1, bundle: bundleOf(format, [{ name: "schema", text }]) } } });

function avroOf(type) {
  const schema = avroSchemaOf(type, "Root");
  const writer = avro.Type.forSchema(schema, { wrapUnions: false });
  return { text: JSON.stringify(schema), encode: (value) => writer.toBuffer(value) };
}

function protobufOf(type) {
  const symbols = SYMBOLS.map((symbol, number) => `${symbol} = ${number};`).join(" ");
  const text = `syntax = "proto3"; ${protoMessageOf(type, "Root")} enum Status { ${symbols} }`;
  const writer = protobuf.parse(text, { keepCase: true }).root.lookupType("Root");
  return { text, encode: (value) => Buffer.from(writer.encode(writer.fromObject(value)).finish()) };
}

const jsonOf = (value, indent?) =>
  Buffer.from(
    JSON.stringify(value, (_, inner) => (inner?.type === "Buffer" ? String(Buffer.from(inner)) : inner), indent),
  );

/** For a type, each returns the decoding plan, and a function that turns a value into a record. */
export const ENCODINGS = {
  JSON: () => ({ decoding: planOf(), write: (value) => ({ value: jsonOf(value) }) }),
  "indented JSON with a schema": () => ({
    decoding: registryWith("jsonSchema", "{}"),
    write: (value) => ({ value: framed(1, jsonOf(value, 1)) }),
  }),
  Avro(type) {
    const { text, encode } = avroOf(type);
    return { decoding: registryWith("avro", text), write: (value) => ({ value: framed(1, encode(value)) }) };
  },
  "Avro with its id in a header"(type) {
    const { text, encode } = avroOf(type);
    const headers = [["apicurio.value.globalId", int64Bytes(1)]];
    return {
      decoding: registryWith("avro", text, "globalId:1"),
      write: (value) => ({ headers, value: encode(value) }),
    };
  },
  Protobuf(type) {
    const { text, encode } = protobufOf(type);
    return {
      decoding: registryWith("protobuf", text),
      write: (value) => ({ value: framed(1, Buffer.of(0), encode(value)) }),
    };
  },
  "Protobuf from a file"(type) {
    const { text, encode } = protobufOf(type);
    const protoType = { name: "Root", bundle: bundleOf("protobuf", [{ name: "schema", text }]) };
    return {
      decoding: planOf({ value: { expected: "protobuf", protoType } }),
      write: (value) => ({ value: encode(value) }),
    };
  },
};
