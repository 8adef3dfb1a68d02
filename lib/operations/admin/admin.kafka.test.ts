import { once } from "node:events";
import { createServer } from "node:net";
import { beforeAll, expect, test } from "vitest";
import { describeDifferences } from "@/cli/roles/compare";
import { readLiveNames } from "@/cli/roles/live-names";
import { openConsole } from "@/dev/testing/console/console";
import { role, useConsole } from "@/dev/testing/console/suite";

const roles = [
  role("operator", ["application", null, "view"], ["topics", "/panel-open.*/", "seeTopic"]),
  role("reader", ["topics", "panel-open-a", "view"], ["topics", "/panel-shut.*/", "viewConfig"]),
  role(
    "speller",
    ["topics", "panel-shut-spelled", "view"],
    ["topics", "/panel-shut-absent|panel-shut-missing/", "view"],
  ),
  role("stale", ["topics", "/panel-gone.*/", "view"]),
];
const TOPICS = ["panel-open-a", "panel-open-b", "panel-shut-qx1", "panel-shut-qx2", "panel-shut-spelled"];
const suite = useConsole({ roles });
const ask = (path, account = "operator") => suite.tyto.as(account).get(`/api/v1/admin/${path}`);
const whatIf = async (body, tyto = suite.tyto) =>
  (await tyto.as("operator").send("POST", "/api/v1/admin/what-if", body)).json();
const withStale = (selector) =>
  JSON.stringify({ roles: [...roles.slice(0, 3), role("stale", ["topics", selector, "seeTopic"])] });

beforeAll(async () => {
  for (const topic of TOPICS) await suite.client.createTopic(topic);
  suite.tyto.forget();
});

test("Explain, Who can and Preview agree with the gate", async () => {
  const routes = { viewConfig: "configuration", viewPartitions: "partitions", viewConsumers: "consumers" };
  const statuses = new Set();
  for (const account of ["admin", ...roles.map(({ name }) => name)]) {
    const who = `serviceAccount:${account}`;
    const { preview } = await ask(`preview?who=${who}&search=panel-`, "admin");
    for (const name of TOPICS) {
      for (const [action, route] of Object.entries(routes)) {
        const { status } = await suite.tyto.as(account).send("GET", `/topics/${name}/${route}`);
        const { answer } = await ask(`explain?who=${who}&action=${action}&name=${name}`);
        const { items } = await ask(`who-can?action=${action}&name=${name}`);
        const previewed = preview.items.some((item) => item.name === name && item.actions.includes(action));
        const said = [answer.allowed, items.some((item) => item.who === who), previewed];
        expect(said, `${account} ${action} ${name}`).toEqual(Array(3).fill(status === 200));
        statuses.add(status);
      }
    }
  }
  expect([...statuses].sort()).toEqual([200, 403, 404]);
});

test("hidden names are counted, and those that the policy spells out are not even counted", async () => {
  const [matrix, selectors, { preview }, offers] = await Promise.all(
    ["matrix", "selectors", "preview?who=role:reader", "suggestions?of=topics"].map((path) => ask(path)),
  );
  expect(JSON.stringify([matrix, selectors, preview, offers])).not.toContain("qx");
  expect(matrix.items.map(({ name }) => name)).toEqual(["panel-open-a", "panel-open-b"]);
  expect(preview.reached).toEqual({ visible: 1, hidden: 2 });
  expect(selectors.items.map(({ text, visible, hidden, state }) => [text, visible, hidden, state])).toEqual([
    ["/panel-open.*/", 2, 0, "live"],
    ["panel-open-a", 1, 0, "live"],
    ["/panel-shut.*/", 0, 2, "live"],
    ["panel-shut-spelled", 0, 0, "unknown"],
    ["/panel-shut-absent|panel-shut-missing/", 0, 0, "unknown"],
    ["/panel-gone.*/", 0, 0, "dead"],
  ]);
  expect((await ask("selectors?only=dead", "admin")).items.map(({ role }) => role)).toEqual(["speller", "stale"]);
});

test("no question tells a hidden name from an absent one", async () => {
  const probe = async (name) => {
    const paths = [
      "matrix?search=",
      "selectors?search=",
      "preview?who=role:reader&search=",
      "suggestions?of=topics&search=",
      "who-can?name=",
      "explain?who=role:reader&name=",
    ];
    const answers = await Promise.all([
      ...paths.map((path) => ask(path + name)),
      whatIf({ roles: withStale(name) }),
      whatIf({ roles: withStale(`/${name}.*/`) }),
    ]);
    // Leave these fields out of the comparison. They depend on the cluster's totals, which change as other test files
    // add topics.
    return JSON.stringify(answers, (key, value) =>
      ["live", "flags", "topics", "consumerGroups"].includes(key) ? undefined : value,
    ).replaceAll(name, "NAME");
  };
  expect(await probe("panel-shut-qx1")).toBe(await probe("panel-shut-qx9"));
});

test("What if names who gains what, on visible names, and changes nothing", async () => {
  const { effect } = await whatIf({ roles: withStale("*") });
  expect(effect).toMatchObject({ gaining: 1, losing: 1, roles: { edited: ["stale"] } });
  expect(effect.differences).toMatchObject([
    {
      principals: [{ name: "stale" }],
      changes: [
        { direction: "gains", actions: ["seeTopic"], names: ["panel-open-a", "panel-open-b"], nameCount: 2 },
        { direction: "loses", names: [], nameCount: 0, examples: [{ name: "panel-gone" }] },
      ],
    },
  ]);
  expect((await suite.tyto.as("stale").get("/topics")).total).toBe(0);
});

test("a diff can run over a live cluster's names", async () => {
  const names = await readLiveNames([`--kafka.brokers=${suite.brokers.join()}`], {}, "default");
  const before = suite.tyto.runtime.policy.current();
  const lines = await describeDifferences(before, { ...before, assignmentsBySubject: new Map() }, "default", names);
  expect(lines).toContain("  - loses seeTopic on topics panel-open-a, panel-open-b");
});

test("with Kafka down, what needs only the policy still answers", async ({ onTestFinished }) => {
  const hangsUp = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  await once(hangsUp, "listening");
  const tyto = await openConsole({ brokers: [`127.0.0.1:${hangsUp.address().port}`], roles });
  onTestFinished(async () => {
    await tyto.close();
    hangsUp.close();
  });
  const get = (path) => tyto.get(`/api/v1/admin/${path}`);
  expect((await get("explain?who=role:reader&name=panel-open-a")).answer.allowed).toBe(true);
  expect((await get("who-can?name=panel-open-a")).total).toBe(3);
  expect(await get("matrix")).toMatchObject({ roles: { total: 5 }, live: { error: expect.any(String) } });
  expect(await get("selectors")).toMatchObject({ total: 6, dead: 0 });
  expect((await whatIf({ bindings: "roleBindings: []" }, tyto)).effect.differenceCount).toBe(5);
});
