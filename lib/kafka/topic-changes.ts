import type { BrokerPool } from "./broker-pool";
import { throwOnRefusal } from "./protocol/errors";
import { createTopics } from "./protocol/write-apis";

export const CHANGE_TIMEOUT_MS = 15_000;
const BROKERS_DEFAULT = -1;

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
  for (const result of answer.topics) throwOnRefusal(result, "Create on the topic");
}
