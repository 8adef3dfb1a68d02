import { setTimeout as sleep } from "node:timers/promises";
import { demoClient } from "@/dev/demo/client";
import { BrokerPool } from "@/lib/kafka/broker-pool";
import { readMetadata } from "@/lib/kafka/metadata";
import { findOffsets } from "@/lib/kafka/offsets";
import { api, array, int16, int32, int64, nullableString, string, struct } from "@/lib/kafka/protocol/wire";

const TOPICS_PER_GROUP = 5;
const TOPICS_PER_REQUEST = 500;

// kafkajs would join each of the thousand groups to commit for it.
const offsetCommit = api({
  name: "OffsetCommit",
  key: 8,
  version: 2,
  request: struct({
    id: string,
    generation: int32,
    memberId: string,
    retentionMs: int64,
    topics: array(
      struct({
        name: string,
        partitions: array(struct({ partition: int32, offset: int64, metadata: nullableString })),
      }),
    ),
  }),
  response: struct({
    topics: array(struct({ name: string, partitions: array(struct({ partition: int32, error: int16 })) })),
  }),
});

export function topicName(number: number): string {
  return `topic-${number}`;
}

/** Adds two-partition topics, and for every five a group that has committed on them. It needs a single broker. */
export async function growCluster(brokers: string[], from: number, to: number): Promise<void> {
  const admin = demoClient(brokers, "bench").admin();
  const pool = new BrokerPool(brokers, { clientId: "bench" }, () => undefined);
  for (let first = from; first < to; first += TOPICS_PER_REQUEST) {
    const names = Array.from({ length: TOPICS_PER_REQUEST }, (_, index) => topicName(first + index));
    await admin.createTopics({
      topics: names.map((topic) => ({ topic, numPartitions: 2 })),
      waitForLeaders: false,
      timeout: 60_000,
    });
    while (!(await areServed(pool, names))) await sleep(200);
  }
  // This makes Kafka create its offsets topic.
  await admin.describeGroups(["group-0"]);
  await admin.disconnect();

  for (let first = from; first < to; first += TOPICS_PER_GROUP) {
    const partitions = [0, 1].map((partition) => ({ partition, offset: 0n, metadata: null }));
    const topics = Array.from({ length: TOPICS_PER_GROUP }, (_, index) => ({
      name: topicName(first + index),
      partitions,
    }));
    const request = { id: `group-${first / TOPICS_PER_GROUP}`, generation: -1, memberId: "", retentionMs: -1n, topics };
    while ((await pool.broker(1).send(offsetCommit, request)).topics[0]?.partitions[0]?.error !== 0) await sleep(200);
  }
  pool.close();
}

async function areServed(pool: BrokerPool, names: string[]): Promise<boolean> {
  const partitions = [...(await readMetadata(pool, names)).topics.values()].flatMap((topic) => topic.partitions);
  const endOf = await findOffsets(pool, partitions, "end");
  return partitions.length === 2 * names.length && partitions.every((partition) => !endOf(partition).failure);
}
