import { expect, it, onTestFinished, vi } from "vitest";
import { freePort } from "@/dev/system/ports";
import { serve } from "@/dev/system/serve";
import { record, useRegistry } from "@/dev/testing/registry";
import { loadConfig } from "@/lib/config/load";
import { SchemaCatalog } from "./catalog";
import { catalogOf, decodeAs, framed, hex, int64Bytes, registryAt, shown, withSchemasLoaded } from "./testing/decoding";

const PASSWORD = "open,sesame";
const registry = useRegistry({ authorization: `Basic ${btoa(`tyto:${PASSWORD}`)}` });
const connect = (urls = registry.url, password = PASSWORD) =>
  catalogOf({ ...registryAt(urls), KAFKA_SCHEMAREGISTRY_USERNAME: "tyto", KAFKA_SCHEMAREGISTRY_PASSWORD: password });
const decodeWith = async (catalog, bytes, headers = []) =>
  withSchemasLoaded(await catalog, (decoder) => decoder.decode("value", bytes, headers));
const referenceTo = (name, { subject, version }) => ({ name, subject, version });

async function serverThat(answer) {
  const port = await freePort();
  onTestFinished(await serve(port, async (request, response) => answer(request, response)));
  return `http://127.0.0.1:${port}`;
}

it("follows Avro references through a diamond", async () => {
  const id = referenceTo("a.Id", await registry.register("AVRO", record("a.Id", { n: "int" }), { subject: "a/id" }));
  const user = referenceTo(
    "a.User",
    await registry.register("AVRO", record("a.User", { id: "Id" }), { references: [id] }),
  );
  const order = await registry.register("AVRO", record("b.Order", { id: "a.Id", by: "a.User" }), {
    references: [user, id],
  });
  const decoded = await decodeWith(connect(), framed(order.id, hex("0204")));
  expect([decoded.format, decoded.schemaId, decoded.text()]).toEqual([
    "avro",
    order.id,
    '{"id":{"n":1},"by":{"id":{"n":2}}}',
  ]);
});

it("reads Protobuf with references, framed by a prefix or by the last header", async () => {
  const money = await registry.register("PROTOBUF", 'syntax = "proto3"; package p; message Money { int32 cents = 1; }');
  const source = 'syntax = "proto3"; package p; import "money.proto"; message A {} message B { Money total = 1; }';
  const { id, guid } = await registry.register("PROTOBUF", source, { references: [referenceTo("money.proto", money)] });
  const header = (text) => ({ name: "__value_schema_id", value: hex(`01 ${text.replaceAll("-", "")} 0202`) });
  const [payload, unknown] = [hex("0a02 0805"), header("ab".repeat(16))];
  const results = await Promise.all([
    decodeWith(connect(), framed(id, hex("0202"), payload)),
    decodeWith(connect(), payload, [unknown, header(guid)]),
    decodeWith(connect(), framed(id, hex("0202"), payload), [unknown]),
  ]);
  for (const decoded of results) expect([decoded.schemaId, decoded.value()]).toEqual([id, { total: { cents: 5 } }]);
});

it("lets a guess stand only if the schema exists and every byte is used", async () => {
  const { id } = await registry.register("AVRO", '"string"');
  expect(shown(await decodeWith(connect(), framed(id, hex("046162"))))).toMatchObject({ format: "avro", value: "ab" });
  expect(shown(await decodeWith(connect(), framed(999, hex("046162"))))).toMatchObject({
    format: "int",
    error: undefined,
  });
  expect((await decodeWith(connect(), framed(999, hex("00")))).error).toMatch(/the registry has no schema 999/);
  expect((await decodeWith(connect(), framed(id, hex("0000")))).error).toMatch(/does not fit: 1 byte is left over/);
});

it("says why 8 bytes do not fit the schema that they name, but leaves integer keys in peace", async () => {
  const catalog = await connect();
  const read = (part, { id }) =>
    withSchemasLoaded(
      catalog,
      (decoder) => shown(decoder.decode(part, framed(id, hex("026162")), [])),
      catalog.planFor("eight"),
    );
  const foreign = await registry.register("AVRO", '"string"');
  const own = await registry.register("AVRO", '"long"', { subject: "eight-key" });
  const broken = await registry.register(
    "PROTOBUF",
    'syntax = "proto3"; import "gone.proto"; message M { Gone a = 1; }',
  );
  const misfit = expect.stringMatching(/does not fit: .*left over/);
  expect(await read("key", foreign)).toMatchObject({ format: "int", error: undefined });
  expect(await read("key", own)).toMatchObject({ format: "hex", error: misfit });
  expect(await read("value", foreign)).toMatchObject({ format: "int", error: misfit });
  expect((await read("value", broken)).error).toMatch(/the schema is not valid: .*gone/i);
});

it.each(["00", "05"])("names AWS Glue's prefix with the compression byte %s", async (compression) => {
  const bytes = hex(`03 ${compression} b7b4a7f09c964e4aa687fb5de9ef0c63 0268`);
  const said = /AWS Glue Schema Registry \(schema version b7b4a7f0-9c96-.*which Tyto does not read/;
  expect(await decodeWith(catalogOf(), bytes)).toMatchObject({ format: "hex", error: expect.stringMatching(said) });
  expect(decodeAs("avro", bytes).error).toMatch(said);
});

it("takes no id of Apicurio's for one of another registry, and still reads JSON that has one", async () => {
  const { id } = await registry.register("AVRO", '"int"');
  const headers = [{ name: "apicurio.value.globalId", value: int64Bytes(id) }];
  expect((await decodeWith(connect(), hex("02"), headers)).error).toMatch(/global id \d+ .* an id of Apicurio's/);
  expect(shown(await decodeWith(catalogOf(), Buffer.from('{"a":1}'), headers))).toMatchObject({
    value: { a: 1 },
    error: undefined,
  });
});

it("bounds the look-ups that integer keys cause, keeps the values' own, and shares them between searches", async () => {
  const { config } = await loadConfig([], { KAFKA_BROKERS: "127.0.0.1" });
  const find = vi.fn(async ({ kind, id }) =>
    kind === "id" && id === 1 ? { schema: '"int"', schemaType: "AVRO", references: [] } : undefined,
  );
  const catalog = new SchemaCatalog(config.kafka, { schemas: { find } });
  const search = () =>
    withSchemasLoaded(catalog, (decoder) => {
      const keys = Array.from({ length: 5000 }, (_, index) =>
        decoder.decode("key", int64Bytes((index + 2) * 2 ** 24), []),
      );
      return new Set(
        [...keys, decoder.decode("value", framed(1, hex("808001")), [])].map(({ format, error }) => error ?? format),
      );
    });
  expect([await search(), await search()]).toEqual([new Set(["int", "avro"]), new Set(["int", "avro"])]);
  expect(find).toHaveBeenCalledTimes(33);
});

it("moves on to the registry's next address", async () => {
  const { id } = await registry.register("JSON", { type: "object" });
  const urls = [
    `http://127.0.0.1:${await freePort()}`,
    await serverThat((_, response) => response.writeHead(503).end()),
    registry.url,
  ];
  const decoded = await decodeWith(connect(urls.join()), framed(id, Buffer.from('{"n": 9007199254740993}')));
  expect(shown(decoded)).toEqual({
    format: "jsonSchema",
    text: '{"n": 9007199254740993}',
    value: { n: "9007199254740993" },
  });
});

it.each([
  ["refuses the password", () => registry.url, "refused Tyto's credentials (HTTP 401)"],
  ["is down", async () => `http://127.0.0.1:${await freePort()}`, "cannot be reached (ECONNREFUSED)"],
  ["is silent", () => serverThat(() => undefined), "did not answer within 2.5 s"],
  ["is not at that path", () => serverThat((_, response) => response.writeHead(404).end()), "answered HTTP 404"],
  [
    "redirects",
    () => serverThat((_, response) => response.writeHead(302, { location: registry.url }).end()),
    "answered HTTP 302",
  ],
  [
    "echoes the request",
    () => serverThat((request, response) => response.writeHead(500).end(JSON.stringify(request.headers))),
    "answered HTTP 500",
  ],
])("says so, with no secret, when the registry %s", async (_, url, reason) => {
  expect(await decodeWith(connect(await url(), "wrong"), framed(1, hex("02")))).toMatchObject({
    format: "hex",
    error: `Looks like a record with a schema, but schema 1 could not be loaded: the schema registry ${reason}.`,
  });
});

it.each([
  [{ KAFKA_SCHEMAREGISTRY_ENABLED: "true" }, /kafka.schemaRegistry.urls is not set/],
  [registryAt("https://tyto:sesame@registry.test"), /must hold no credentials/],
  [{ KAFKA_MESSAGEPACK_TOPICNAMES: "/(/" }, /regular expression/],
])("refuses the settings %j", async (env, message) => {
  const { errors } = await loadConfig([], { KAFKA_BROKERS: "127.0.0.1", ...env });
  expect(errors.join()).toMatch(message);
  expect(errors.join()).not.toContain("sesame");
});
