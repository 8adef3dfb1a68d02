import { afterAll, beforeAll, expect, test } from "vitest";
import { startKafka } from "@/dev/kafka";
import { connectClient, numbered } from "@/lib/kafka/testing/client";
import { openConsole } from "./testing/console";

let kafka;
let tyto;
let cursor;
const PATIENCE = { timeout: 40_000, interval: 250 };
const fresh = (path) => (tyto.forget(), tyto.get(path));

beforeAll(async () => {
  kafka = await startKafka({ brokerCount: 2, authorizer: false });
  tyto = await openConsole({ brokers: kafka.brokers.toReversed() });
});
afterAll(() => Promise.all([tyto.close(), kafka.stop()]));

test("browsing a new cluster does not create the offsets topic", async () => {
  expect(await tyto.get("/groups")).toMatchObject({ total: 0 });
  expect(await tyto.get("/group?id=any")).toMatchObject({ status: 404 });
  expect(await fresh("/topics?internal=true")).toMatchObject({ total: 0 });
});

test("a cluster with no authorizer says so", async () => {
  expect(await tyto.get("/acls")).toMatchObject({ authorizer: false, items: [] });
});

test("a frozen broker costs only its own partitions", async () => {
  const client = await connectClient(kafka.brokers);
  const replicaAssignment = [[1], [2], [2, 1]].map((replicas, partition) => ({ partition, replicas }));
  await client.createTopic("spread", -1, {}, { replicaAssignment });
  await client.send(
    "spread",
    numbered(3, (partition) => ({ partition, value: `on ${partition}` })),
  );
  await client.close();
  expect((await tyto.search("spread")).records).toHaveLength(3);

  kafka.broker(2).freeze();
  const { items, warnings } = await fresh("/topics/spread/partitions");
  expect(items.slice(0, 2)).toMatchObject([{ messages: "1" }, { messages: null, error: expect.any(String) }]);
  expect(warnings.join()).toMatch(/does not answer|no leader/);
});

test("a dead broker is named, and its partitions are offline or under-replicated", async () => {
  await kafka.broker(2).kill();
  await expect
    .poll(() => fresh(""), PATIENCE)
    .toMatchObject({
      offlinePartitions: 1,
      brokers: [{ online: true }, { id: 2, online: false, sizeBytes: null }],
      warnings: ["Broker 2 is offline."],
    });
  expect((await tyto.get("/topics")).items).toMatchObject([{ messages: null, offlinePartitions: 1 }]);

  const { records, end } = await tyto.search("spread", { from: "oldest" });
  expect(records.map(({ value }) => value.text)).toEqual(["on 0", "on 2"]);
  expect(end).toMatchObject({
    reason: "partial",
    warnings: [expect.stringContaining("Partition 1 could not be read")],
  });
  cursor = end.cursor;
});

test("all is whole again once it is back, and the cursor still owes the partition that it missed", async () => {
  await kafka.broker(2).restart();
  await expect.poll(() => tyto.get("/topics"), PATIENCE).toMatchObject({ items: [{ messages: "3" }], warnings: [] });
  expect((await tyto.search("spread", { cursor })).records).toMatchObject([{ value: { text: "on 1" } }]);
});
