import type { BrokerPool } from "./broker-pool";
import { groupBy } from "@/lib/collections/lists";
import { failed, NO_LEADER } from "./failure";
import type { PartitionMetadata } from "./metadata";
import { throwOnRefusal } from "./protocol/errors";
import { CHANGE_TIMEOUT_MS, createPartitions, createTopics, deleteRecords, deleteTopics } from "./protocol/write-apis";

const BROKERS_DEFAULT = -1;
const COLLISION = "The name collides with another, since Kafka's metrics do not tell a dot from an underscore.";

interface NewTopic {
  name: string;
  partitions: number;
  replicationFactor?: number;
  settings: Record<string, string>;
}

export async function createTopic(pool: BrokerPool, topic: NewTopic, validateOnly: boolean): Promise<void> {
  const { name, partitions, replicationFactor = BROKERS_DEFAULT } = topic;
  const settings = Object.entries(topic.settings).map(([name, value]) => ({ name, value }));
  const topics = [{ name, partitions, replicationFactor, assignments: [], settings }];
  const answer = await pool.sendToController(createTopics, { topics, timeoutMs: CHANGE_TIMEOUT_MS, validateOnly });
  for (const { error, message } of answer.topics) {
    // Kafka names the other topic, which the caller's roles may hide.
    throwOnRefusal({ error, message: message?.includes("collides with") ? COLLISION : message }, "Create on the topic");
  }
}

export async function growTopic(pool: BrokerPool, name: string, count: number, validateOnly: boolean): Promise<void> {
  const topics = [{ name, count, assignments: null }];
  const answer = await pool.sendToController(createPartitions, { topics, timeoutMs: CHANGE_TIMEOUT_MS, validateOnly });
  for (const result of answer.topics) throwOnRefusal(result, "Alter on the topic");
}

export async function removeTopic(pool: BrokerPool, name: string): Promise<void> {
  const answer = await pool.sendToController(deleteTopics, { names: [name], timeoutMs: CHANGE_TIMEOUT_MS });
  for (const result of answer.topics) throwOnRefusal(result, "Delete on the topic");
}

/** Deletes the records before each offset. Only a partition's leader can. */
export async function removeRecords(
  pool: BrokerPool,
  name: string,
  cuts: readonly (PartitionMetadata & { offset: bigint })[],
): Promise<void> {
  for (const [leader, partitions] of groupBy(cuts, ({ leader }) => leader)) {
    if (leader === null) throw failed(NO_LEADER);
    const request = { topics: [{ name, partitions }], timeoutMs: CHANGE_TIMEOUT_MS };
    const { topics } = await pool.broker(leader).send(deleteRecords, request);
    for (const result of topics.flatMap((topic) => topic.partitions)) throwOnRefusal(result, "Delete on the topic");
  }
}
