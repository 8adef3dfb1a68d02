import { expect, test } from "vitest";
import { Scrubber } from "./scrub";
import { keepSecrets, secretNames } from "./secrets";

const define = (types) => Object.entries(types).map(([name, type]) => ({ name, type, required: false }));
const PLUGINS = {
  Db: define({ pin: "PASSWORD", "token.ttl": "INT", "db.password": "STRING" }),
  Seal: define({ wax: "PASSWORD" }),
  Plain: [],
};
const connect = { definitions: async (plugin) => PLUGINS[plugin] };
const DB = { "connector.class": "Db", "transforms.s.type": "Seal", "value.converter": "Seal" };
const isSecret = async (name, value) => (await secretNames({ ...DB, [name]: value }, connect)).has(name);

test.each([
  ["pin", "1234"],
  ["transforms.s.wax", "red"],
  ["value.converter.wax", "red"],
  ["db.password", "x"],
  ["db.password", "${file:/run/db:pw}-tail"],
  ["aws.secret.access.key", "x"],
  ["value.converter.basic.auth.user.info", "a:b"],
  ["producer.override.sasl.jaas.config", "x"],
  ["login", 'PlainLoginModule required username="a" password="b c";'],
  ["url", "jdbc:sqlserver://db;user=a;Password={b;c}"],
  ["url", "jdbc:oracle:thin:app/pw@db:1521/x"],
  ["uri", "mongodb://app:p/w@db"],
  ["account", '{"private_key": "x"}'],
  ["pem", "-----BEGIN RSA PRIVATE KEY-----\nabc\n-----END RSA PRIVATE KEY-----"],
])("%s = %s is hidden", async (name, value) => expect(await isSecret(name, value)).toBe(true));

test.each([
  ["pin", "${file:/run/db:pin}"],
  ["db.password", "${file:/run/secret:password}"],
  ["token.ttl", "60"],
  ["url", "jdbc:postgresql://db:5432/shop?user=app"],
  ["key.converter", "Plain"],
  ["topics", "password-resets"],
])("%s = %s is shown", async (name, value) => expect(await isSecret(name, value)).toBe(false));

test("every setting of a plugin that the worker cannot describe is hidden", async () => {
  const settings = { "connector.class": "Gone", name: "a", "tasks.max": "1", pin: "1234" };
  expect([...(await secretNames(settings, connect))]).toEqual(["pin"]);
});

test("a plugin inside a transform keeps its secrets, also when it cannot be described", async () => {
  for (const plugin of ["Db", "Unknown"]) {
    const nested = { ...DB, "transforms.s.inner.type": plugin, "transforms.s.inner.pin": "1234" };
    expect([...(await secretNames(nested, connect))]).toEqual(["transforms.s.inner.pin"]);
  }
});

test("a secret is kept only under its own name, and only while it stays a secret", async () => {
  const saved = { ...DB, pin: "1234", "transforms.s.wax": "red", note: "open" };
  const keep = (changes) => keepSecrets({ ...DB, ...changes }, saved, connect);
  expect((await keep({ pin: "[hidden]" })).settings).toEqual({ ...DB, pin: "1234" });
  await expect(keep({ note: "[hidden]" })).rejects.toThrow("there is none");
  await expect(keep({ pin: "x[hidden]" })).rejects.toThrow("part of a value");
  await expect(keep({ "transforms.s.wax": "[hidden]", "transforms.s.type": "Plain" })).rejects.toThrow(
    "another plugin",
  );
});

test("a trace loses a secret however it is spelled, and keeps the rest", () => {
  const settings = { pin: 'a "b"&c', url: "jdbc:mysql://db/shop?password=p%40ss" };
  const scrubber = new Scrubber({ settings, secrets: new Set(["pin", "url"]) });
  expect(scrubber.trace('a "b"&c | a \\"b\\"&c | a%20%22b%22%26c | p@ss on db/shop | token=unknown')).toBe(
    "[hidden] | [hidden] | [hidden] | [hidden] on db/shop | token=[hidden]",
  );
});

test("a password that is part of a class's name leaves no gap there", () => {
  const scrubber = new Scrubber({ settings: { pin: "postgres" }, secrets: new Set(["pin"]) });
  const trace = (said) =>
    `a.ConnectException: org.postgresql.PSQLException: ${said}\n\tat org.postgresql.Driver.connect(Driver.java:1)`;
  expect(scrubber.trace(trace("bad postgres"))).toBe(trace("bad [hidden]"));
  const lookalike = new Scrubber({ settings: { pin: "my.BigError" }, secrets: new Set(["pin"]) });
  expect(lookalike.trace("bad my.BigError")).toBe("bad [hidden]");
});

test("what looks like a credential is hidden where it stands, and where it is repeated unless it is short", () => {
  expect(new Scrubber().text("bad 'Tr0ub4dor99' for db?password=Tr0ub4dor99")).toBe(
    "bad '[hidden]' for db?password=[hidden]",
  );
  expect(new Scrubber().text("Unexpected token: e here")).toBe("Unexpected token: [hidden] here");
});

test("a trace loses its messages where a provider supplies values", () => {
  const scrubber = new Scrubber({ settings: { pin: "${env:PIN}" }, secrets: new Set() });
  const frame = "\tat a.Task.start(Task.java:1)";
  expect(scrubber.trace(`a.LoginException: bad 1234\n5678\n${frame}`)).toBe(`a.LoginException: [hidden]\n${frame}`);
});
