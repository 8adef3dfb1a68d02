import { expect, onTestFinished, test } from "vitest";
import { StateUnavailableError } from "@/lib/state/errors";
import { MemoryTopic } from "@/lib/state/testing/memory-topic";
import { entriesFor } from "./reassign-throttle";
import { ThrottleLedger } from "./throttle-ledger";

const RATE = { of: "rate", broker: 1, value: "1024", before: {} };

async function ledgerOn(topic, cluster = "eu") {
  const state = topic.replica();
  const ledger = new ThrottleLedger(cluster, state);
  onTestFinished(() => state.close());
  await state.start();
  return ledger;
}

test("other replicas learn of a change before it is made, and leave it alone until it is set up", async () => {
  const topic = new MemoryTopic();
  const own = await ledgerOn(topic);
  const throttle = await own.plan([RATE]);
  const other = await ledgerOn(topic);
  expect(own.rates()).toMatchObject([{ isOwn: true, setUpBy: 0 }]);
  expect(other.rates()).toMatchObject([{ isOwn: false, change: RATE }]);
  expect(other.rates()[0].setUpBy).toBeGreaterThan(Date.now());
  expect((await ledgerOn(topic, "us")).isEmpty).toBe(true);

  await own.noteSetUp(throttle);
  await other.refresh();
  expect(other.rates()).toMatchObject([{ setUpBy: 0 }]);
});

test("during an outage nothing new is planned, and what was undone is told afterwards", async () => {
  const topic = new MemoryTopic();
  const ledger = await ledgerOn(topic);
  await ledger.plan([RATE]);
  topic.setReachable(false);
  await expect(ledger.plan([RATE])).rejects.toBeInstanceOf(StateUnavailableError);
  ledger.remove(ledger.rates());
  await expect(ledger.tellUndone()).rejects.toBeInstanceOf(StateUnavailableError);
  topic.setReachable(true);
  await ledger.tellUndone();
  expect((await ledgerOn(topic)).isEmpty).toBe(true);
});

test("a plan that is too large for one event is split", async () => {
  const topic = new MemoryTopic();
  const changes = Array.from({ length: 2500 }, (_, partition) => {
    const move = {
      topic: "t".repeat(249),
      partition,
      replicas: [1001, 1002, 1003],
      currentReplicas: [1004, 1005, 1006],
    };
    return { of: "lists", move, added: entriesFor(move) };
  });
  await (await ledgerOn(topic)).plan(changes);
  expect((await ledgerOn(topic)).lists()).toHaveLength(2500);
});
