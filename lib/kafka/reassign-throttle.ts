import { type Move, receiversOf } from "@/lib/reassign/assignment";
import type { BrokerPool } from "./broker-pool";
import type { Known } from "./failure";
import { readSettings, readTopicSettings, type Setting } from "./settings";

/** Kafka throttles a replica when its topic lists it and its broker has a rate. Each has a sending and a receiving side. */
export const RATES = ["leader.replication.throttled.rate", "follower.replication.throttled.rate"] as const;
export const LISTS = ["leader.replication.throttled.replicas", "follower.replication.throttled.replicas"] as const;

/** The throttle settings made on one broker or topic, by name. Null is a value that Kafka does not tell. */
export type ThrottleSettings = Map<string, string | null>;

/** What each list must hold for this move. Any present replica may come to lead, and so to send. */
export function entriesFor(move: Move): Record<(typeof LISTS)[number], string[]> {
  const entry = (broker: number): string => `${move.partition}:${broker}`;
  return { [LISTS[0]]: move.currentReplicas.map(entry), [LISTS[1]]: receiversOf(move).map(entry) };
}

export function entriesIn(list: string | null | undefined): string[] {
  return list?.match(/[^\s,]+/g) ?? [];
}

export async function readRates(pool: BrokerPool, broker: number): Promise<ThrottleSettings> {
  return madeOn("broker", RATES, await readSettings(pool, { type: "broker", name: String(broker) }));
}

export async function readLists(pool: BrokerPool, topics: string[]): Promise<Map<string, Known<ThrottleSettings>>> {
  if (topics.length === 0) return new Map();
  const answers = await readTopicSettings(pool, topics, [...LISTS]);
  return new Map(
    [...answers].map(([topic, known]) => [
      topic,
      known.failure ? known : { value: madeOn("topic", LISTS, known.value) },
    ]),
  );
}

function madeOn(source: Setting["source"], names: readonly string[], settings: Setting[]): ThrottleSettings {
  const made = settings.filter((each) => each.source === source && names.includes(each.name) && each.value !== "");
  return new Map(made.map(({ name, value }) => [name, value]));
}
