import { inspect } from "node:util";
import { pino } from "pino";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { serviceProblemOf } from "@/lib/server/service-problems";
import { defineEvent, MAX_EVENT_BYTES, MAX_EVENT_LIFETIME } from "./events";
import { StateKeys } from "./keys";
import { SharedState } from "./shared-state";
import { MemoryTopic, TEST_STATE_SECRET } from "./testing/memory-topic";
import { collectNotes, ENDING, forAnHour, NOTE } from "./testing/notes";

afterEach(() => vi.useRealTimers());

async function join(topic, options = {}) {
  const state = topic.replica(options);
  const texts = collectNotes(state);
  onTestFinished(() => state.close());
  await state.start();
  return { state, texts, write: (text, kind = NOTE) => state.append(kind, { text }, forAnHour()) };
}

const problemFrom = (work) => work.then(() => undefined, serviceProblemOf);

function signed(fields) {
  const event = { version: 1, kind: "note", id: crypto.randomUUID(), at: Date.now(), ...forAnHour(), ...fields };
  return new StateKeys("tyto-state", [TEST_STATE_SECRET]).sign(Buffer.from(JSON.stringify(event)));
}

test("a record and a sealed text of version 1 stay readable", async () => {
  // Topics hold records like this one, so never change it. A new format needs a new version.
  const value =
    '{"version":1,"kind":"note","id":"0b1f6c2e-7a54-4c57-9d0e-3f6a1c8b2d41","at":1767225600000,"expiresAt":1767268800000,"data":{"text":"frozen"}}';
  const sealed =
    "1.6G7CGonwq-a5XFi4wRY0IdvgIeiN8AOWKbMaLqf6RtfWOQ.4T5bw7zTjS35LlJW4eQh45nZvrDICjx5gE4volLzKZMsMhcRYqD1tI0W-Dv7Img_NoU_09qsr6S-uKUp";
  vi.useFakeTimers({ toFake: ["Date"], now: 1767225600500 });
  const topic = new MemoryTopic();
  topic.write({ value: Buffer.from(value), signatures: ["3vZYxSCIrNwvHwuREQ55jofNB_UjeG6E6K-I3tCMgAw"] });
  const { state, texts } = await join(topic, { secrets: ["a-frozen-secret-0123456789abcdef"] });
  expect(texts).toEqual(["frozen"]);
  expect(state.open(sealed, "request 1")).toBe("frozen");
});

test("replicas that write at the same time see one order, and so does one that starts later", async () => {
  const topic = new MemoryTopic();
  const replicas = [await join(topic), await join(topic)];
  await Promise.all(Array.from({ length: 20 }, (_, n) => replicas[n % 2].write(String(n))));
  await Promise.all(replicas.map(({ state }) => state.catchUp()));
  const { texts } = await join(topic);
  expect(texts).toHaveLength(20);
  for (const replica of replicas) expect(replica.texts).toEqual(texts);
});

test("changing any byte of a record makes it worthless", async () => {
  const topic = new MemoryTopic();
  const { value, signatures } = signed({ data: { text: "genuine" } });
  for (const at of value.keys()) {
    topic.write({ value: Buffer.from(value.map((byte, index) => (index === at ? byte ^ 1 : byte))), signatures });
  }
  expect((await join(topic)).texts).toEqual([]);
});

test("signed records that are expired, too long-lived, newer, unknown or malformed are skipped", async () => {
  const topic = new MemoryTopic();
  const data = { text: "skipped" };
  topic.write(
    signed({ data, expiresAt: Date.now() - 1 }),
    signed({ data, expiresAt: Date.now() + MAX_EVENT_LIFETIME + 60_000 }),
    signed({ data, version: 2 }),
    signed({ data, kind: "from-the-future" }),
    signed({ data: { text: 7 } }),
    new StateKeys("tyto-state", [TEST_STATE_SECRET]).sign(Buffer.from("not JSON")),
    signed({ data: { text: "kept", addedLater: true } }),
  );
  expect((await join(topic)).texts).toEqual(["kept"]);
});

test("a handler that throws does not hold up later events", async () => {
  const topic = new MemoryTopic();
  const state = topic.replica();
  onTestFinished(() => state.close());
  state.on(NOTE, ({ data }) => JSON.parse(data.text));
  const texts = collectNotes(state);
  await state.start();
  for (const text of ["{", "1"]) await state.append(NOTE, { text }, forAnHour());
  expect(texts).toEqual(["{", "1"]);
});

test("a record that is written again after the original is gone counts only if it ends something", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const [original, recreated] = [new MemoryTopic(), new MemoryTopic()];
  const { write } = await join(original);
  await write("granted");
  await write("revoked", ENDING);
  vi.setSystemTime(Date.now() + 6 * 60_000);
  recreated.write(...original.records);
  expect((await join(recreated)).texts).toEqual(["revoked"]);
});

test("a repeat is refused for as long as its event lasts, also after old ids were freed", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const topic = new MemoryTopic();
  const { state, texts, write } = await join(topic);
  await write("short", ENDING);
  await state.append(ENDING, { text: "long" }, { expiresAt: Date.now() + MAX_EVENT_LIFETIME });
  vi.setSystemTime(Date.now() + 2 * 3_600_000);
  await write("later");
  topic.write(...topic.records);
  await state.catchUp();
  expect(texts).toEqual(["short", "long", "later"]);
});

test("a writer whose clock is far from the broker's is told so", async () => {
  const topic = new MemoryTopic();
  const { write, texts } = await join(topic);
  const { records } = topic;
  records.push = (record) => Array.prototype.push.call(records, { ...record, appendedAt: Date.now() + 600_000 });
  expect(await problemFrom(write("early"))).toMatchObject({ status: 503, detail: expect.stringContaining("clocks") });
  expect(texts).toEqual([]);
});

test("30 seconds into an outage a replica stops being current, and it recovers by itself", async () => {
  vi.useFakeTimers({ toFake: ["Date", "performance", "setTimeout", "clearTimeout"] });
  const topic = new MemoryTopic();
  const { state, texts, write } = await join(topic);
  await vi.advanceTimersByTimeAsync(120_000);
  await write("before");
  topic.setReachable(false);
  await vi.advanceTimersByTimeAsync(29_000);
  expect(state.isCurrent).toBe(true);
  expect(await problemFrom(write("lost"))).toMatchObject({ status: 503, code: "state-unavailable" });
  await vi.advanceTimersByTimeAsync(1000);
  expect(() => state.requireCurrent()).toThrow("The broker is down.");

  topic.write(signed({ data: { text: "meanwhile" } }));
  topic.setReachable(true);
  await vi.advanceTimersByTimeAsync(2000);
  expect([state.isCurrent, texts]).toEqual([true, ["before", "meanwhile"]]);
});

test("without a topic, whatever needs one answers 503 and names the setting", async () => {
  const state = new SharedState(undefined, pino({ level: "silent" }));
  await state.start();
  expect([state.isConfigured, state.isCurrent]).toEqual([false, false]);
  expect(await problemFrom(state.catchUp())).toMatchObject({
    status: 503,
    detail: expect.stringContaining("business.state"),
  });
});

test("size, lifetime and rate are limited, and a flood of one kind does not block another", async () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  const { state, write } = await join(new MemoryTopic());
  expect(await problemFrom(write("x".repeat(MAX_EVENT_BYTES)))).toMatchObject({ status: 413 });
  await expect(state.append(NOTE, { text: "" }, { expiresAt: Infinity })).rejects.toThrow("MAX_EVENT_LIFETIME");

  const flood = () => state.append(defineEvent("flood", z.null()), null, forAnHour());
  for (let sent = 0; sent < 1000; sent++) await flood();
  expect(await problemFrom(flood())).toMatchObject({ status: 429 });
  await write("still possible", ENDING);
  vi.advanceTimersByTime(100);
  expect(await problemFrom(flood())).toBeUndefined();
});

describe("sealing", () => {
  const keys = (...secrets) => new StateKeys("tyto-state", secrets);
  const sealed = keys("new", "old").seal("pässword", "request 1");

  test("any one of the secrets opens the text", () => {
    for (const secrets of [["new"], ["old"], ["newer", "new"]]) {
      expect(keys(...secrets).open(sealed, "request 1")).toBe("pässword");
    }
  });

  test("another secret, topic or context, or a damaged text, opens nothing", () => {
    expect(keys("other").open(sealed, "request 1")).toBeUndefined();
    expect(new StateKeys("other-topic", ["new"]).open(sealed, "request 1")).toBeUndefined();
    expect(keys("new").open(sealed, "request 2")).toBeUndefined();
    const [, body, wrappedKey] = sealed.split(".");
    for (const damaged of ["", "1", "1..", `1.AAAA${body}.${wrappedKey}`, `1.${wrappedKey}.${body}`, `2${sealed}`]) {
      expect(keys("new").open(damaged, "request 1")).toBeUndefined();
    }
  });

  test("printing the keys shows nothing of them", () => {
    expect(inspect(keys("new"), { showHidden: true })).toBe("StateKeys {}");
  });
});
