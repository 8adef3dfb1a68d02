import { beforeAll, expect, test } from "vitest";
import { role, useConsole } from "@/dev/testing/console/suite";

const SECRET = "qx-secret";
const MANAGE = ["application", undefined, "canManageKowl"];
const ruled = role("ruled", MANAGE, ["topics", "/survey-.*/", "viewUnmasked"], ["topics", "/survey-.*/", "view"]);
ruled.permissions[2].records = { "value.id": ["1"] };

const suite = useConsole({
  roles: [role("auditor", MANAGE, ["topics", "/survey-(people|dlq)/", "view"]), ruled],
  masks: [
    { includes: ["survey-people"], fields: ["value.qxmail", "value.qxphone", "headers.qxtoken", "key.qxid"] },
    { includes: ["survey-cdc"], fields: ["value..qxmail"] },
    { includes: ["survey-kept"], keep: ["value.id", "value.ID", "headers.trace"] },
    { includes: ["survey-gone"], fields: ["value.qxmail"] },
    { includes: ["survey-empty"], fields: ["value.qxmail"] },
  ],
});
const check = async (caller, search = "survey-") =>
  (await caller.send("POST", "/api/v1/admin/masks/check", { cluster: "default", search })).json();

const person = { id: 1, qxmail: SECRET };
const RECORDS = {
  people: [{ key: "k", value: { ...person, old: { [SECRET]: person } }, headers: { qxtoken: SECRET } }],
  cdc: [{ value: { before: person, after: JSON.stringify(person) } }],
  kept: [{ value: person, headers: { trace: "t" } }],
  dlq: [{ value: `{"qxmail":"${SECRET}` }, { value: { id: 2 }, headers: { "Qx-Token": SECRET } }, { value: { id: 3 } }],
  large: [{ value: { ...person, padding: "x".repeat(300_000) } }],
  empty: [],
};

beforeAll(() =>
  Promise.all(
    Object.entries(RECORDS).map(async ([name, records]) => {
      await suite.client.createTopic(`survey-${name}`);
      const written = records.map(({ value, ...rest }) => ({
        ...rest,
        value: typeof value === "string" ? value : JSON.stringify(value),
      }));
      if (written.length > 0) await suite.client.send(`survey-${name}`, written);
    }),
  ),
);

test("it finds paths that match nothing and names that appear unmasked, and shows no value", async () => {
  const found = await check(suite.tyto);
  expect(found.masks.map(({ states }) => states)).toEqual([
    ["matches", "matches-nothing", "matches", "no-fields"],
    ["matches"],
    ["matches", "matches-nothing", "matches"],
    ["no-topic"],
    ["unknown"],
  ]);
  expect(found.exposures).toEqual([
    {
      topic: "survey-dlq",
      paths: ["value..qxmail", "headers..qxtoken"],
      records: 2,
      sampledRecords: 3,
      hasMask: false,
    },
    { topic: "survey-people", paths: ["value..qxmail"], records: 1, sampledRecords: 1, hasMask: true },
  ]);
  expect(found).toMatchObject({ sampled: { topics: 6, records: 6 }, skipped: { records: 1 }, warnings: [] });
  expect(JSON.stringify(found)).not.toContain(SECRET);
});

test("it reads only what its reader may read unmasked, and names no hidden topic", async () => {
  const found = await check(suite.tyto.as("auditor"));
  expect(found).toMatchObject({ sampled: { topics: 1 }, skipped: { forbidden: 1 } });
  expect(found.exposures.map(({ topic }) => topic)).toEqual(["survey-dlq"]);
  expect(new Set(found.masks.flatMap(({ states }) => states))).toEqual(new Set(["unknown"]));
  expect(JSON.stringify(found)).not.toMatch(/survey-(cdc|kept|gone|empty|large)/);
});

test("it reads no topic on which its reader has a record rule", async () => {
  expect(await check(suite.tyto.as("ruled"))).toMatchObject({ sampled: { topics: 0 }, skipped: { forbidden: 6 } });
});

test("the audit log names the topics that were read", async () => {
  await check(suite.tyto, "survey-cdc");
  const newest = async () => (await (await suite.tyto.send("GET", "/api/v1/admin/audit?search=masks")).json()).items[0];
  await expect.poll(newest).toMatchObject({ event: "read", outcome: "success", details: { topics: ["survey-cdc"] } });
});
