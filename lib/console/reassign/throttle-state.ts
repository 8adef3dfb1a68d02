import type { BrokerPool } from "@/lib/kafka/broker-pool";
import { groupBy } from "@/lib/collections/lists";
import { attempt } from "@/lib/kafka/failure";
import { entriesFor, LISTS, readLists, readRates } from "@/lib/kafka/reassign-throttle";
import type { SettingChange } from "@/lib/kafka/settings";
import type { Move } from "@/lib/reassign/assignment";
import type { Freshness } from "@/lib/console/freshness";
import { refusal } from "@/lib/console/problem";
import type { Throttle } from "@/lib/console/shapes/reassign";

const MAX_SETTING_CHARACTERS = 32_767;

/** The throttle on these brokers and topics, whoever set it, and the changes that would remove it. */
export async function findThrottle(
  pool: BrokerPool,
  brokers: number[],
  topics: string[],
  freshness: Freshness,
): Promise<{ throttle: Throttle; removal: SettingChange[] }> {
  const [lists, rates] = await Promise.all([
    readLists(pool, topics),
    Promise.all(brokers.map(async (id) => [id, await attempt(readRates(pool, id))] as const)),
  ]);
  const throttle: Throttle = { brokers: [], topics: [] };
  const removal: SettingChange[] = [];
  for (const [id, known] of rates) {
    const found = [...(freshness.orNull(known) ?? [])];
    const values = found.flatMap(([, value]) => (value === null ? [] : Number(value)));
    if (found.length > 0) throttle.brokers.push({ id, bytesPerSecond: values.length > 0 ? Math.min(...values) : null });
    for (const [name] of found)
      removal.push({ resource: { type: "broker", name: `${id}` }, name, operation: "delete" });
  }
  for (const [topic, known] of lists) {
    const names = [...(freshness.orNull(known)?.keys() ?? [])];
    if (names.length > 0) throttle.topics.push(topic);
    for (const name of names) removal.push({ resource: { type: "topic", name: topic }, name, operation: "delete" });
  }
  return { throttle, removal };
}

export function checkThrottleFits(moves: Move[]): void {
  for (const [topic, ofTopic] of groupBy(moves, (move) => move.topic)) {
    const lengths = LISTS.map((name) => ofTopic.flatMap((move) => entriesFor(move)[name]).join().length);
    if (Math.max(...lengths) <= MAX_SETTING_CHARACTERS) continue;
    throw refusal("invalid-input", `Kafka cannot throttle so many partitions of ${topic} at once. Move them in parts.`);
  }
}
