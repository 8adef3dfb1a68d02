import { expect, onTestFinished, test, vi } from "vitest";
import { askFor, openGuarded, write } from "@/dev/testing/console/changes";
import { openProxied } from "@/dev/testing/console/proxied";
import { oidcPerson, requester } from "@/dev/testing/console/requests";
import { role, useConsole } from "@/dev/testing/console/suite";
import { POLL_OPTIONS } from "@/dev/testing/kafka/client";
import { StateUnavailableError } from "@/lib/state/errors";

const suite = useConsole();
const exists = async (topic) => (await suite.client.admin.listTopics()).includes(topic);
const valuesIn = async (topic) =>
  (await suite.tyto.search(topic, { from: "oldest" })).records.map(({ value }) => value.text);
const previewOf = (caller, id) => caller.call("GET", `/requests/${id}/preview`);

async function expectRefused({ asker, lead, second }, id, reason) {
  const note = `${reason} Nothing was changed.`;
  expect(await lead(second).approve(id)).toMatchObject({ status: 409, detail: note });
  expect(await asker().find(id)).toMatchObject({ state: "failed", applied: false, ended: { note } });
  expect((await lead().approve(id)).detail).toBe("This request is already failed.");
}

test("a change waits, is applied as the asker although counts differ, and is audited under both names", async () => {
  const approvals = [{ actions: ["deleteTopic", "editConfig"], includes: ["/gated-.*/"] }];
  const { asker, lead, first, second } = await openGuarded(suite.brokers, { approvals });
  const [topic, free] = await Promise.all(
    ["gated-orders", "ungated-orders"].map((name) => suite.client.createTopic(name)),
  );
  expect(await write(asker(), "deleteTopic", { topic: free, dryRun: true })).not.toHaveProperty("needsApproval");
  expect(await write(asker(), "deleteTopic", { topic: free })).toMatchObject({ status: 200, exists: false });
  const unchanged = await write(asker(), "addPartitions", { topic, partitions: 1 });
  expect(unchanged).toEqual({ status: 200, before: 1, after: 1, dryRun: false, changed: false });
  expect((await asker().list()).total).toBe(0);

  const id = await askFor(asker(), "deleteTopic", { topic });
  await suite.client.send(topic, [{ value: "later" }]);
  expect((await previewOf(lead(second), id)).preview).toMatchObject({ name: topic, partitions: 1, messages: "1" });
  expect((await asker().approve(id)).status).toBe(403);
  expect(await exists(topic)).toBe(true);
  expect(await lead(second).approve(id)).toMatchObject({ state: "approved" });
  expect(await exists(topic)).toBe(false);
  expect((await previewOf(lead(), id)).status).toBe(409);

  const entriesOn = async (replica) =>
    (await replica.get("/api/v1/admin/audit")).items.filter(({ request }) => request === id);
  const entry = { event: "write", who: { name: "asker" }, action: "deleteTopic", topic };
  expect(await entriesOn(first)).toMatchObject([{ ...entry, outcome: "pending" }]);
  const applied = (await entriesOn(second)).filter(({ outcome }) => outcome === "success");
  expect(applied).toMatchObject([{ ...entry, approvedBy: { provider: "OIDC", name: "lead" } }]);
});

test("of two people who approve at once on two replicas, one applies the change", async () => {
  const { asker, lead, join, first, second } = await openGuarded(suite.brokers);
  const other = await join(oidcPerson("other", "leads"));
  const topic = await suite.client.createTopic("gated-once");
  const values = ["a", "b", "c"];
  for (const value of values) {
    const id = await askFor(asker(), "produceRecord", { topic, value });
    const answers = await Promise.all([lead(first), other(second), lead(second)].map(({ approve }) => approve(id)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409]);
    expect(await asker().find(id)).toMatchObject({ state: "approved", applied: true, approvals: [{}] });
  }
  expect(await valuesIn(topic)).toEqual(values);
});

test("a change is refused if its target has changed", async () => {
  const company = await openGuarded(suite.brokers);
  const asker = company.asker();
  const topic = await suite.client.createTopic("gated-target");
  const retention = (value) => ({ topic, name: "retention.ms", value });
  const meanwhile = (name, input) => write(requester(suite.tyto), name, input);

  let id = await askFor(asker, "changeTopicSetting", retention("1000"));
  await meanwhile("changeTopicSetting", retention("2000"));
  await expectRefused(company, id, "The setting has changed.");
  id = await askFor(asker, "changeTopicSetting", retention("3000"));
  await meanwhile("changeTopicSetting", retention("3000"));
  await expectRefused(company, id, "Its target has changed, and there is nothing left to do.");

  id = await askFor(asker, "deleteTopic", { topic });
  await meanwhile("addPartitions", { topic, partitions: 2 });
  await expectRefused(company, id, "The partitions have changed.");

  const [gone, recreated] = [
    await askFor(asker, "deleteTopic", { topic }),
    await askFor(asker, "deleteTopic", { topic }),
  ];
  await meanwhile("deleteTopic", { topic });
  await expectRefused(company, gone, "Its target no longer exists.");
  await meanwhile("createTopic", { name: topic, partitions: 2 });
  await expectRefused(company, recreated, "A topic was deleted and created again.");
  expect(await exists(topic)).toBe(true);
});

test("a change is refused if the asker has left their group, or their grant has ended", async () => {
  const company = await openGuarded(suite.brokers);
  const { asker, join, second } = company;
  const topic = await suite.client.createTopic("gated-lost");
  const id = await askFor(asker(), "deleteTopic", { topic });
  const guest = await join(oidcPerson("asker", "guests"));
  await expect
    .poll(() => second.runtime.people.find("OIDC", "asker")?.groups, POLL_OPTIONS)
    .toEqual([{ name: "guests" }]);
  await expectRefused(company, id, "The asker may no longer make this change.");

  const grant = await guest().ask({ roleName: "admin" });
  const granted = await askFor(guest(), "deleteTopic", { topic });
  await guest().revoke(grant.id);
  await expectRefused(company, granted, "The asker may no longer make this change.");
  expect(await exists(topic)).toBe(true);
});

test("a token may ask, and only a person who holds the action by a binding approves", async () => {
  const roles = [role("elsewhere", ["topics", "other", "admin"]), role("resetter", ["consumerGroups", "*", "admin"])];
  const { first, lead, join } = await openGuarded(suite.brokers, { roles });
  const topic = await suite.client.createTopic("gated-token");
  const token = requester(first);
  const id = await askFor(token, "deleteTopic", { topic });
  const guest = (await join(oidcPerson("guest", "guests")))();
  await guest.ask({ roleName: "admin" });
  const stranger = (await join(oidcPerson("stranger", "elsewhere")))();
  const statuses = async (caller) => [(await caller.approve(id)).status, (await previewOf(caller, id)).status];
  expect([await statuses(token), await statuses(guest), await statuses(stranger)]).toEqual([
    [403, 200],
    [403, 403],
    [404, 404],
  ]);

  await suite.client.commit("gated-readers", topic, [1]);
  const reset = await askFor(token, "resetGroupOffsets", { id: "gated-readers", to: "earliest" });
  const blindToTopic = (await join(oidcPerson("resetter", "resetter")))();
  expect((await blindToTopic.approve(reset)).status).toBe(404);
  expect((await lead().approve(id)).state).toBe("approved");
});

test("an approver's preview shows nothing that their roles, masks or record rules hide", async () => {
  const changer = ["topics", "*", "publishTopicRecords", "editConfig", "deleteTopic"];
  const partial = role("partial", changer, ["topics", "*", "viewUnmasked"], ["topics", "*", "viewMessages"]);
  partial.permissions[2].records = { key: ["theirs"] };
  const roles = [role("blind", changer), role("masked", changer, ["topics", "*", "viewMessages"]), partial];
  const masks = [{ includes: ["*"], fields: ["value.salary"] }];
  const { asker, lead, join, topic: stateTopic } = await openGuarded(suite.brokers, { roles, masks });
  const topic = await suite.client.createTopic("gated-pay", 1, { "retention.ms": "987654321" });
  const value = '{"salary":"qx-salary"}';
  await suite.client.send(topic, [{ key: "other", value }]);
  const produce = await askFor(asker(), "produceRecord", { topic, key: "other", value });
  const copy = await askFor(asker(), "republishRecord", { topic, source: { topic, partition: 0, offset: 0 } });
  const setting = await askFor(asker(), "changeTopicSetting", { topic, name: "retention.ms", value: "1000" });

  expect((await previewOf(lead(), produce)).record).toEqual({ key: "other", value, headers: null });
  expect((await previewOf(lead(), copy)).preview.value).toEqual({ size: value.length });
  expect((await previewOf(lead(), setting)).preview).toMatchObject({ before: "987654321", after: "1000" });
  for (const { name } of roles) {
    const approver = (await join(oidcPerson(name, name)))();
    const produced = await previewOf(approver, produce);
    expect([produced.record, produced.preview.topic, produced.preview.value], name).toEqual([null, topic, undefined]);
    expect((await previewOf(approver, copy)).preview, name).toBeNull();
    expect((await previewOf(approver, setting)).preview, name).toMatchObject({ before: null, after: "1000" });
    expect(await approver.find(setting), name).toMatchObject({ canApprove: true, name: topic, details: null });
  }
  const { text } = await suite.tyto.search(stateTopic, { from: "oldest" });
  expect([text.includes(produce), text.includes("qx-salary")]).toEqual([true, false]);
});

test("a change that is too large to wait is refused", async () => {
  const { asker } = await openGuarded(suite.brokers);
  const topic = await suite.client.createTopic("gated-large");
  const tooLarge = await write(asker(), "produceRecord", { topic, value: "x".repeat(300_000) });
  expect(tooLarge).toMatchObject({ status: 413, detail: expect.stringContaining("256 KiB") });
  await askFor(asker(), "produceRecord", { topic, value: "x".repeat(250_000) });
});

test("a replica that is read-only, lacks the secret or has no current state changes nothing", async () => {
  const { asker, lead, first, another } = await openGuarded(suite.brokers);
  const topic = await suite.client.createTopic("gated-kept");
  const id = await askFor(asker(), "deleteTopic", { topic });
  const readOnly = await another({ READONLY: "true" });
  expect((await write(asker(readOnly), "deleteTopic", { topic })).code).toBe("read-only");
  expect((await lead(readOnly).approve(id)).code).toBe("read-only");

  onTestFinished(() => void vi.restoreAllMocks());
  vi.spyOn(first.runtime.state, "open").mockReturnValueOnce(undefined);
  expect((await lead().approve(id)).detail).toContain("cannot read this change");
  vi.spyOn(first.runtime.state, "requireCurrent").mockImplementation(() => {
    throw new StateUnavailableError("The topic cannot be read.");
  });
  expect(await write(asker(), "deleteTopic", { topic })).toMatchObject({ status: 503, code: "state-unavailable" });
  expect((await lead().approve(id)).status).toBe(503);
  expect((await write(asker(), "deleteTopic", { topic, dryRun: true })).needsApproval).toBe(true);
  expect([await exists(topic), (await asker(readOnly).find(id)).state]).toEqual([true, "pending"]);
});

test("a change that Kafka does not confirm fails, says that it may have been applied, and is not repeated", async () => {
  const { proxy, failNext, sent } = await openProxied(suite.brokers);
  const { asker, lead } = await openGuarded(proxy.brokers);
  const topic = await suite.client.createTopic("gated-unanswered");
  const id = await askFor(asker(), "deleteTopic", { topic });
  failNext("DeleteTopics", "lose-answer");
  expect(await lead().approve(id)).toMatchObject({
    status: 503,
    detail: expect.stringContaining("may have been applied"),
  });
  expect((await asker().find(id)).state).toBe("failed");
  expect((await lead().approve(id)).status).toBe(409);
  expect(sent("DeleteTopics")).toHaveLength(1);
});
