import type { BrokerPool } from "./broker-pool";
import type { Known } from "./failure";
import { describeConfigs } from "./protocol/cluster-apis";
import { failureForCode } from "./protocol/errors";

const TOPIC_RESOURCE = 2;
const SOURCES = ["unknown", "topic", "broker", "cluster", "file", "default"] as const;

export interface Setting {
  name: string;
  value: string | null;
  source: (typeof SOURCES)[number];
  /** The value from the next source in line. */
  inheritedValue: string | null;
  sensitive: boolean;
  readOnly: boolean;
}

/** Reads all settings of the topics, or only the named ones, which then come without inherited values. */
export async function readTopicSettings(
  pool: BrokerPool,
  topics: readonly string[],
  keys: string[] | null,
): Promise<Map<string, Known<Setting[]>>> {
  const resources = topics.map((name) => ({ type: TOPIC_RESOURCE, name, keys }));
  const { results } = await pool.sendToAny(describeConfigs, { resources, includeSynonyms: keys === null });
  return new Map(
    results.map(({ error, name, settings }): [string, Known<Setting[]>] => {
      if (error) return [name, { failure: failureForCode(error, "DescribeConfigs on the topic") }];
      const value = settings.map(({ name, value, source, sensitive, readOnly, synonyms }) => ({
        name,
        value: sensitive ? null : value,
        source: SOURCES[source] ?? "unknown",
        inheritedValue: sensitive ? null : (synonyms.find((synonym) => synonym.source !== source)?.value ?? null),
        sensitive,
        readOnly,
      }));
      return [name, { value }];
    }),
  );
}
