// Test records for masking. Each has a secret nested at some depth, and is written in every format and with every way
// of declaring its schema. Third-party libraries write the bytes, not Tyto's encoders.
import { deflateSync, gzipSync } from "node:zlib";
import { encode as msgpack } from "@msgpack/msgpack";
import avro from "avsc";
import { Encoder as CborEncoder } from "cbor-x";
import fc from "fast-check";
import protobuf from "protobufjs";
import "protobufjs/ext/descriptor";
import { bundleOf } from "@/lib/serde/schemas/bundle";
import { avroContainer, framed, int64Bytes, planOf } from "./decoding";

/** The value of the field `city`, which is next to the secret. Masking must leave it readable. */
export const VISIBLE = "Porto-visible";
const NAMES = ["labels", "card_holder", "user_data", "contact", "extra_info"];
const ENTRY = "tax_id";

/**
 * Generates the nesting around a secret. Each level is a field that holds the next level: directly, or in a list, a
 * map, a list of key-value pairs, a union or a Protobuf `Any`. The last level holds the secret itself.
 */
export const shape = fc
  .record({
    names: fc.shuffledSubarray(NAMES, { minLength: 1, maxLength: 4 }),
    kinds: fc.array(fc.constantFrom("field", "list", "map", "map", "pairs", "union", "any"), {
      minLength: 4,
      maxLength: 4,
    }),
    leaf: fc.constantFrom("string", "string", "bytes"),
    wildcards: fc.boolean(),
    spelling: fc.constantFrom("declared", "camel", "upper"),
  })
  .map(({ names, kinds, leaf, wildcards, spelling }) => {
    const levels = names.map((name, depth) => {
      const isLast = depth === names.length - 1;
      return { name, isLast, kind: isLast && kinds[depth] === "any" ? "field" : kinds[depth], type: `Level${depth}` };
    });
    const spell = { declared: (name) => name, camel, upper: (name) => name.toUpperCase() }[spelling];
    const steps = levels.map(({ name, kind, isLast }) => {
      const inMap = wildcards && !isLast ? ".*" : `.${spell(ENTRY)}`;
      return `.${spell(name)}${kind === "map" || kind === "pairs" ? inMap : kind === "list" && wildcards ? "[*]" : ""}`;
    });
    return { levels, leaf, path: steps.join(""), pathAtAnyDepth: `.${steps.at(-1)}` };
  });

const camel = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
const pascal = (name) => camel(`_${name}`);

/** Builds the nested value around the secret. With `wrap`, a format can change each level's content, as for a union. */
function valueOf({ levels }, secret, wrap = (held) => held) {
  return levels.reduceRight((inner, level) => {
    const pairs = [{ value: inner, key: ENTRY }];
    const held = { list: [inner], map: { [ENTRY]: inner }, pairs }[level.kind] ?? inner;
    return { [level.name]: wrap(held, level), city: VISIBLE };
  }, secret);
}

const leafOf = ({ leaf }, secret) => (leaf === "bytes" ? Buffer.from(secret) : secret);

const withRegistry = (format, ...sources) =>
  planOf({ hasRegistry: true, schemas: { 1: { id: 1, bundle: bundleOf(format, sources) } } });
const expecting = (expected) => planOf({ value: { expected } });

function jsonAs(write, plan = planOf()) {
  return (planted, secret) => ({ plan, value: write(JSON.stringify(valueOf(planted, secret))) });
}

function avroSchemas({ levels, leaf }, { references = false, renamed = false } = {}) {
  const earlier = [];
  const last = levels.reduceRight((inner, { name, kind, type }) => {
    const pair = {
      type: "record",
      name: `${type}Pair`,
      fields: [
        { name: "value", type: inner },
        { name: "key", type: ["null", "string"] },
      ],
    };
    const held = {
      list: { type: "array", items: inner },
      map: { type: "map", values: inner },
      pairs: { type: "array", items: pair },
      union: ["null", "long", inner],
    }[kind];
    const field = { name: renamed ? `renamed${type}` : name, aliases: renamed ? [name] : [], type: held ?? inner };
    const record = { type: "record", name: type, namespace: "shop", fields: [field, { name: "city", type: "string" }] };
    if (!references || type === "Level0") return record;
    earlier.push(record);
    return `shop.${type}`;
  }, leaf);
  return [...earlier, last];
}

const avroType = (planted) => avro.Type.forSchema(avroSchemas(planted)[0]);
const avroBytes = (planted, secret) => avroType(planted).toBuffer(valueOf(planted, leafOf(planted, secret)));
const avroPlan = (planted, options?) =>
  withRegistry(
    "avro",
    ...avroSchemas(planted, options).map((schema) => ({ name: "schema", text: JSON.stringify(schema) })),
  );

function avroAs(options?) {
  return (planted, secret) => ({ plan: avroPlan(planted, options), value: framed(1, avroBytes(planted, secret)) });
}

/**
 * Builds the Protobuf messages. `maps` says how to declare a map: with the `map` keyword, or as a repeated entry
 * message with or without the option `map_entry`.
 */
function protoMessages({ levels, leaf }, { maps = "keyword", label = "", jsonNames = false } = {}) {
  return levels.map(({ name, kind, type, isLast }, depth) => {
    const inner = isLast ? leaf : levels[depth + 1].type;
    const end = `${name} = 1${jsonNames ? ` [json_name = "shown${type}"]` : ""};`;
    const entries = (entry, option = "") =>
      `repeated ${entry} ${end} message ${entry} { ${option} ${label} string key = 1; ${label} ${inner} value = 2; }`;
    const map = {
      keyword: `map<string, ${inner}> ${end}`,
      option: entries(`${pascal(name)}Entry`, "option map_entry = true;"),
      bare: entries(`${pascal(name)}Entry`),
    }[maps];
    const field = {
      field: `${label} ${inner} ${end}`,
      list: `repeated ${inner} ${end}`,
      union: `oneof choice { ${inner} ${end} int64 other = 3; }`,
      any: `${label} google.protobuf.Any ${end}`,
      pairs: entries("Pair"),
      map,
    }[kind];
    return `message ${type} { ${field} ${label} string city = 2; }`;
  });
}

const ANY_IMPORT = 'import "google/protobuf/any.proto";';
const protoFile = (messages, head = 'syntax = "proto3";') =>
  `${head} package shop; ${ANY_IMPORT} ${messages.join(" ")}`;

function protoRoot(text) {
  const root = protobuf.Root.fromJSON(protobuf.common.get("google/protobuf/any.proto"));
  protobuf.parse(text, root, { keepCase: true });
  return root.resolveAll();
}

function protoBytes(planted, secret, head?) {
  const root = protoRoot(protoFile(protoMessages(planted), head));
  const write = (type, value) => Buffer.from(root.lookupType(type).encode(value).finish());
  const pack = (held, { kind }, type) =>
    kind === "any" ? { type_url: `types/shop.${type}`, value: write(type, held) } : held;
  const nextType = (level) => planted.levels[planted.levels.indexOf(level) + 1]?.type;
  return write(
    "Level0",
    valueOf(planted, leafOf(planted, secret), (held, level) => pack(held, level, nextType(level))),
  );
}

const FIRST_MESSAGE = Buffer.of(0);
const source = (text, name = "schema") => ({ name, text });

function protoAs(sourcesFor, prefix = FIRST_MESSAGE) {
  return (planted, secret) => ({
    plan: withRegistry("protobuf", ...sourcesFor(planted)),
    value: framed(1, prefix, protoBytes(planted, secret)),
  });
}

const spelt = (options?, head?) => (planted) => [source(protoFile(protoMessages(planted, options), head))];

function descriptorOf(planted) {
  const set = protoRoot(protoFile(protoMessages(planted, { maps: "option" }))).toDescriptor("proto3");
  const file = set.file.find((each) => each.package === "shop");
  file.dependency = ["google/protobuf/any.proto"];
  return [source(Buffer.from(file.$type.encode(file).finish()).toString("base64"))];
}

/**
 * Builds a schema with only the levels up to the first `Any`, so that it lacks the type that is packed in the `Any`.
 */
function withoutPackedTypes(planted) {
  const first = planted.levels.findIndex(({ kind }) => kind === "any");
  return [source(protoFile(protoMessages(planted).slice(0, first < 0 ? undefined : first + 1)))];
}

const escapeNames = (json) =>
  json.replace(/"(\w)(\w*)":/g, (_, first, rest) => `"\\u00${first.charCodeAt(0).toString(16)}${rest}" : `);
const cbor = new CborEncoder({ useRecords: false, variableMapSize: true });

/**
 * Each writer returns a record's value (or key) with the secret in it, and the decoding plan for reading that record.
 */
export const WRITERS = {
  JSON: jsonAs((json) => json),
  "JSON with escaped names": jsonAs(escapeNames),
  "JSON with NaN": jsonAs((json) => json.replace("{", '{"score":NaN,')),
  "JSON with a byte that is not UTF-8": jsonAs((json) => Buffer.from(json.replace("{", '{"town":"Köln",'), "latin1")),
  "JSON in UTF-16": jsonAs((json) => Buffer.from(`\uFEFF${json}`, "utf16le")),
  "JSON in gzip": jsonAs(gzipSync),
  "JSON in zlib": jsonAs(deflateSync),
  "JSON with a schema": jsonAs((json) => framed(1, Buffer.from(json)), withRegistry("jsonSchema")),
  "JSON with pairs as lists": (planted, secret) => ({
    plan: planOf(),
    value: JSON.stringify(
      valueOf(planted, secret, (held, { kind }) =>
        kind === "pairs" && !planted.path.includes(".*") ? [[ENTRY, held[0].value]] : held,
      ),
    ),
  }),
  "Avro's own JSON": (planted, secret) => ({
    plan: planOf(),
    value: avroType(planted).toString(valueOf(planted, leafOf(planted, secret))),
  }),
  MessagePack: (planted, secret) => ({
    plan: expecting("msgpack"),
    value: Buffer.from(msgpack(valueOf(planted, leafOf(planted, secret)))),
  }),
  CBOR: (planted, secret) => ({
    plan: expecting("cbor"),
    value: Buffer.from(cbor.encode(valueOf(planted, leafOf(planted, secret)))),
  }),
  Avro: avroAs(),
  "Avro with references": avroAs({ references: true }),
  "Avro with renamed fields": avroAs({ renamed: true }),
  "an Avro container file": (planted, secret) => ({
    plan: planOf(),
    value: avroContainer(avroSchemas(planted)[0], [avroBytes(planted, secret), avroBytes(planted, secret)]),
  }),
  "a windowed Avro key": (planted, secret) => ({
    plan: { ...avroPlan(planted), key: { expected: "windowed" } },
    key: framed(1, avroBytes(planted, secret), int64Bytes(1_767_225_600_000)),
  }),
  Protobuf: protoAs(spelt()),
  "Protobuf with map_entry, as Confluent's registry had it": protoAs(spelt({ maps: "option" })),
  "Protobuf with bare entries, as Karapace has it": protoAs(spelt({ maps: "bare" })),
  "Protobuf in proto2": protoAs(spelt({ maps: "bare", label: "optional" }, 'syntax = "proto2";')),
  "Protobuf with json_name": protoAs(spelt({ jsonNames: true })),
  "Protobuf as a descriptor": protoAs(descriptorOf),
  "Protobuf through a public import": protoAs((planted) => [
    source(protoFile(protoMessages(planted)), "levels.proto"),
    source('syntax = "proto3"; import public "levels.proto";'),
  ]),
  "Protobuf with an Any of an unknown type": protoAs(withoutPackedTypes),
  "Protobuf with no message indexes": protoAs(spelt(), Buffer.alloc(0)),
  "Protobuf with a type name": protoAs(spelt(), Buffer.from("\x08\x0a\x06Level0")),
  "Protobuf from a file": (planted, secret) => ({
    plan: planOf({
      value: {
        expected: "protobuf",
        protoType: { name: "shop.Level0", bundle: bundleOf("protobuf", spelt()(planted)) },
      },
    }),
    value: protoBytes(planted, secret),
  }),
};

/** These writers put the secret where no mask can find it, so the whole payload must be withheld. */
export const UNREADABLE_WRITERS = {
  "JSON that is cut short": jsonAs((json) => json.slice(0, -1)),
  "a log line": jsonAs((json) => `INFO ${json}`),
  XML: jsonAs((json) => `<event><![CDATA[${json}]]></event>`),
  "Avro with no registry": (planted, secret) => ({ plan: planOf(), value: framed(1, avroBytes(planted, secret)) }),
  "Protobuf with no mapping": (planted, secret) => ({ plan: planOf(), value: protoBytes(planted, secret) }),
};
