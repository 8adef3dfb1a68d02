import { afterEach, beforeEach, expect, test, vi } from "vitest";
import {
  group,
  oidcPerson,
  openRequests,
  PAYROLL,
  reloadPolicy,
  requester,
  requestPolicy,
} from "@/dev/testing/console/requests";
import { POLICY_SPREAD_MS } from "./standing";

const HOUR = 3_600_000;

beforeEach(() => vi.useFakeTimers({ toFake: ["Date", "setInterval", "clearInterval"] }));
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const caughtUp = (...replicas) => Promise.all(replicas.map(({ runtime }) => runtime.state.catchUp()));

test("a grant's time counts from its approval, and a request waits for 24 hours", async () => {
  const { first, asker, lead } = await openRequests();
  const [approved, forgotten] = [await asker().ask(), await asker().ask()];
  vi.setSystemTime(Date.now() + 2 * HOUR);
  await lead().approve(approved.id);
  const expiresAt = Date.now() + HOUR;
  vi.setSystemTime(expiresAt - 1);
  expect(await asker().grants()).toMatchObject([{ expiresAt }]);
  expect((await asker().call("GET", "/me")).roles).toMatchObject([{ expiresAt, grant: { requestId: approved.id } }]);
  vi.setSystemTime(expiresAt);
  expect(await asker().grants()).toEqual([]);

  const operator = requester(first);
  vi.setSystemTime(expiresAt + 21 * HOUR - 1);
  expect((await operator.find(forgotten.id)).state).toBe("pending");
  vi.setSystemTime(Date.now() + 1);
  expect((await operator.list()).items.map(({ state }) => state)).toEqual(["expired", "expired"]);
  expect((await operator.revoke(forgotten.id)).status).toBe(409);
  vi.setSystemTime(Date.now() + 15 * 24 * HOUR);
  expect((await operator.list()).total).toBe(0);
});

test.each([
  ["can no longer be asked for", [{ roleName: "viewer" }]],
  ["no longer among those", [{ subjects: [group("leads")], approvers: [group("finance")] }]],
  ["more than 59m", [{ maxDuration: "59m" }]],
  ["more approvals", [{ approvals: 2 }]],
])("a grant and a pending request end for good: %s", async (words, entries) => {
  const { first, second, another, asker, grant } = await openRequests();
  const ids = [await grant(), (await asker().ask()).id];
  await reloadPolicy(first, requestPolicy(entries));
  await reloadPolicy(first, requestPolicy());
  for (const replica of [first, second, await another()]) {
    for (const id of ids) {
      await expect
        .poll(() => asker(replica).find(id))
        .toMatchObject({ state: "revoked", ended: { by: null, note: expect.stringContaining(words) } });
    }
    expect(await asker(replica).grants()).toEqual([]);
  }
  const { items } = await first.get(`/api/v1/admin/audit?search=revoke+${ids[0]}`);
  expect(items).toMatchObject([{ operation: "revoke request", reason: expect.stringContaining(words) }]);
});

test("a reload that still allows a grant keeps it", async () => {
  const { first, asker, grant } = await openRequests();
  const id = await grant();
  await reloadPolicy(first, requestPolicy([{ maxDuration: "1h" }]));
  expect(await asker().grants()).toMatchObject([{ requestId: id }]);
});

test("a grant ends for good when its holder signs in without the group", async () => {
  const { second, asker, join, grant } = await openRequests();
  const id = await grant();
  expect(await join(oidcPerson("asker"))).toBeUndefined();
  await vi.advanceTimersByTimeAsync(1000);
  await join(oidcPerson("asker", "finance"));
  await expect.poll(() => asker(second).find(id)).toMatchObject({ state: "revoked" });
  expect(await asker().grants()).toEqual([]);
});

test("a grant that the policy dropped during an outage does not return with the policy or the topic", async () => {
  const { first, memory, asker, grant } = await openRequests();
  const id = await grant();
  memory.setReachable(false);
  await reloadPolicy(first, requestPolicy([{ maxDuration: "1m" }]));
  await reloadPolicy(first, requestPolicy());
  expect(await asker().grants()).toEqual([]);
  memory.setReachable(true);
  await vi.advanceTimersByTimeAsync(1000);
  await expect.poll(() => asker().find(id), { timeout: 10_000 }).toMatchObject({ state: "revoked" });
});

test("a replica whose policy is older than the request ignores the grant, and ends it only after a while", async () => {
  const { first, second, asker, grant } = await openRequests();
  await reloadPolicy(first, requestPolicy([{ maxDuration: "8h" }]));
  const id = await grant({ duration: "8h" });
  await caughtUp(second);
  await vi.advanceTimersByTimeAsync(5000);
  expect([(await asker(first).grants()).length, (await asker(second).grants()).length]).toEqual([1, 0]);
  vi.setSystemTime(Date.now() + POLICY_SPREAD_MS);
  await vi.advanceTimersByTimeAsync(1000);
  await expect.poll(() => asker(first).find(id)).toMatchObject({ state: "revoked" });
});

test("a replica that is cut off for 30 seconds honours no grant, and answers 503", async () => {
  const { memory, asker, lead, grant } = await openRequests();
  const id = await grant();
  memory.setReachable(false);
  expect(await asker().grants()).toHaveLength(1);
  const now = performance.now.bind(performance);
  vi.spyOn(performance, "now").mockImplementation(() => now() + 30_000);
  expect(await asker().call("GET", "/session")).toMatchObject({ clusters: [], requests: { isCurrent: false } });
  for (const answer of [await asker().ask(), await asker().list(), await lead().revoke(id)]) {
    expect(answer).toMatchObject({ status: 503, code: "state-unavailable" });
  }
  memory.setReachable(true);
  await expect.poll(() => asker().grants(), { timeout: 10_000 }).toHaveLength(1);
});

test("copies of old events reopen nothing, even in a topic that was created anew", async () => {
  const { first, another, memory, asker, grant } = await openRequests();
  const id = await grant();
  const copies = [...memory.records];
  await asker().revoke(id);
  memory.write(...copies);
  expect(await asker(await another()).grants()).toEqual([]);

  await grant();
  memory.recreate();
  await expect.poll(() => memory.records.length).toBeGreaterThan(0);
  memory.write(...copies);
  await caughtUp(first);
  expect([await asker().grants(), await asker(await another()).grants()]).toEqual([[], []]);
});

test("the policy in force stays the same object while the grants do", async () => {
  const { first, asker, grant } = await openRequests();
  await grant();
  const before = first.runtime.policy.current();
  await asker().ask();
  await vi.advanceTimersByTimeAsync(3000);
  expect(first.runtime.policy.current()).toBe(before);
});

test("Explain, Who can, the bindings and the access review show a grant", async () => {
  const { first, grant } = await openRequests();
  const id = await grant({ topic: PAYROLL });
  const until = new Date(Date.now() + HOUR);
  const text = async (path) => (await first.send("GET", `/api/v1/admin/${path}`)).text();
  const question = `action=viewMessages&resource=topics&name=${PAYROLL}`;
  expect(await text(`explain?who=OIDC:asker&${question}`)).toContain(id);
  expect(await text(`who-can?${question}`)).toContain("OIDC:asker");
  expect(await text("who-can?action=viewMessages&resource=topics&name=payroll-other")).not.toContain("OIDC:asker");
  expect((await first.get("/api/v1/admin/bindings?search=asker")).items).toMatchObject([
    { roleName: "payroll-reader", expiresAt: until.getTime(), grant: { requestId: id } },
  ]);
  expect((await first.get("/api/v1/admin/groups")).items).toMatchObject([
    { name: "finance", roles: [], members: ["asker"] },
    { name: "leads", roles: [], members: ["lead"] },
  ]);
  const lines = (await text("review")).split("\n").filter((line) => line.includes(id));
  expect(lines).toEqual([expect.stringContaining(until.toISOString())]);

  // An operator whose roles hide the topic learns its name from none of these.
  for (const path of ["bindings", "users", "review", "explain?who=OIDC:asker&action=viewMessages&name=orders"]) {
    expect(await (await first.as("auditor").send("GET", `/api/v1/admin/${path}`)).text(), path).not.toContain(PAYROLL);
  }
});
