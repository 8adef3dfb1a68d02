import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { openStream } from "@/dev/testing/console/stream";
import { useConsole } from "@/dev/testing/console/suite";
import { policyOf } from "@/lib/policy/testing/policies";
import { FORMAT_CHOICES } from "@/lib/text/payload-formats";

const [TOPIC, COPIES, LIVE] = ["ruled-orders", "ruled-copies", "ruled-live"];
const MARKER = "qxmarker";
const RULE = { "headers.tenant": ["acme"], "value.region": ["/eu-.*/"] };
const rolesWith = (records) => [
  {
    name: "acme",
    permissions: [
      { resource: "topics", includes: [TOPIC, LIVE], allowedActions: ["view"], records },
      { resource: "topics", includes: [COPIES], allowedActions: ["publishTopicRecords"] },
      { resource: "application", allowedActions: ["canManageKowl"] },
    ],
  },
];
const suite = useConsole({ roles: rolesWith(RULE) });
const acme = () => suite.tyto.as("acme");

const order = (tenant, region, note) => ({
  headers: { tenant },
  value: JSON.stringify({ region, note }),
  partition: 0,
});
const mine = (note) => order("acme", "eu-1", note);
const offsetsOf = (records) => records.map(({ offset }) => Number(offset));
const ADMITTED = [1, 4, 7];

beforeAll(async () => {
  await Promise.all([
    suite.client.createTopic(TOPIC, 2),
    suite.client.createTopic(COPIES),
    suite.client.createTopic(LIVE),
  ]);
  await suite.client.send(TOPIC, [
    ...[order("globex", "eu-1", MARKER), mine("first"), order("acme", "us-1", MARKER)],
    ...[order(["globex", "acme"], "eu-1", MARKER), mine("second"), { ...mine(), value: `{"region":"eu-1","${MARKER}` }],
    ...[
      { ...mine(), value: `{"region":"${MARKER}","region":"eu-1"}` },
      mine("third"),
      { ...mine(MARKER), headers: {} },
    ],
    { ...order("globex", "eu-1", MARKER), partition: 1 },
  ]);
});

test("browsing, paging and counts cover only the admitted records", async () => {
  expect(offsetsOf(await acme().searchAll(TOPIC, { from: "oldest", limit: 1 }))).toEqual(ADMITTED);
  expect(offsetsOf(await acme().searchAll(TOPIC, { from: "newest", limit: 2 }))).toEqual(ADMITTED.toReversed());
  const { end } = await acme().search(TOPIC, { text: MARKER });
  expect(end).toMatchObject({ reason: "complete", matched: 0, scanned: ADMITTED.length });
  expect((await suite.tyto.search(TOPIC, { text: MARKER })).records).toHaveLength(7);
});

test("no format, export or filter error shows another record", async () => {
  const requests = [
    ["search", { from: "oldest", filter: "throw JSON.stringify(value)" }],
    ["export", { format: "csv" }],
    ["export", { format: "jsonl" }],
  ];
  for (const [path, body] of requests) {
    const answer = async (caller) => (await caller.send("POST", `/topics/${TOPIC}/${path}`, body)).text();
    expect(await answer(suite.tyto)).toContain(MARKER);
    expect(await answer(acme())).not.toContain(MARKER);
    expect(await answer(acme())).toContain("first");
  }
  const { records } = await acme().search(TOPIC);
  for (const valueFormat of FORMAT_CHOICES)
    expect((await acme().search(TOPIC, { valueFormat })).records).toEqual(records);
});

test("a record that is not admitted is as absent as any, to read or to republish", async () => {
  const read = (offset) => acme().send("GET", `/topics/${TOPIC}/record?partition=0&offset=${offset}`);
  const copy = (offset) =>
    acme().send("POST", `/topics/${COPIES}/republish`, { source: { topic: TOPIC, partition: 0, offset } });
  for (const send of [read, copy]) {
    const [hidden, absent] = [await send(0), await send(99)];
    expect([hidden.status, await hidden.json()]).toEqual([404, await absent.json()]);
  }
  expect((await read(1)).status).toBe(200);
  // The publisher may not read the copies, and still learns the timestamp of their own record.
  expect(await (await copy(1)).json()).toMatchObject({ changed: true, timestamp: expect.any(Number) });
});

test("the page, My access, the admin panel and the audit log show the rule", async () => {
  const admin = (path) => suite.tyto.get(`/api/v1/admin/${path}`);
  const [block, part] = [{ records: RULE }, { recordRules: [RULE] }];
  expect(await acme().get(`/topics/${TOPIC}/messages`)).toMatchObject(part);
  expect(await suite.tyto.get(`/topics/${TOPIC}/messages`)).not.toHaveProperty("recordRules");
  expect((await acme().get("/api/v1/me")).roles[0].permissions[0]).toMatchObject(block);
  expect((await admin("roles?search=value.region")).items).toMatchObject([{ permissions: [block, {}, {}] }]);
  const { answer } = await admin(`explain?who=serviceAccount:acme&action=viewMessages&name=${TOPIC}`);
  expect(answer).toMatchObject({ allowed: true, ...part, chains: [{ block }] });
  expect((await admin(`who-can?name=${TOPIC}&search=acme`)).items).toMatchObject([{ ...part, chains: [{ block }] }]);
  expect((await admin(`preview?who=role:acme&search=${TOPIC}`)).preview.items).toMatchObject([part]);
  const review = await (await suite.tyto.send("GET", "/api/v1/admin/review")).text();
  expect(review).toMatch(/,records\r\n.*"\{ headers.tenant: \[acme\], value.region: \[\/eu-\.\*\/\] \}"/s);

  await acme().search(TOPIC, { key: "by-acme" });
  await suite.tyto.search(TOPIC, { key: "by-admin" });
  expect((await admin("audit?search=by-acme")).items).toMatchObject([{ details: part }]);
  expect((await admin("audit?search=by-admin")).items[0].details).not.toHaveProperty("recordRules");
  // What others search for may come from records that the rule hides.
  expect((await acme().get("/api/v1/admin/audit?search=by-admin")).items).toEqual([]);
});

test("a tail shows only admitted records, and stops when its rule changes", async () => {
  const tail = await openStream(acme(), `/topics/${LIVE}/search`, { from: "live" });
  await tail.until(({ type }) => type === "progress");
  await suite.client.send(LIVE, [order("globex", "eu-1", MARKER), mine("live")]);
  await tail.until(({ type }) => type === "record");
  expect(offsetsOf(tail.records)).toEqual([1]);

  const bindings = [{ roleName: "acme", subjects: [{ kind: "serviceAccount", name: "acme" }] }];
  const narrower = policyOf(rolesWith({ ...RULE, "value.region": ["eu-2"] }), bindings);
  const current = vi.spyOn(suite.tyto.runtime.policy, "current").mockReturnValue(narrower);
  onTestFinished(() => current.mockRestore());
  expect(await tail.until(({ type }) => type === "end")).toMatchObject({
    reason: "error",
    message: expect.stringContaining("The records that you may read in this topic have changed"),
  });
});
