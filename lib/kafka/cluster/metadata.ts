import { isDeepStrictEqual } from "node:util";
import { compareText, isSameList } from "@/lib/collections/lists";
import type { Broker } from "@/lib/kafka/client/broker";
import { attempt, KafkaError } from "@/lib/kafka/client/failure";
import { metadataApi, METADATA_WITHOUT_CREATING } from "@/lib/kafka/protocol/cluster-apis";
import { type Address, formatAddress } from "@/lib/kafka/protocol/connection";
import { ErrorCode, throwOnError } from "@/lib/kafka/protocol/errors";
import { NO_UUID, type ValueOf } from "@/lib/kafka/protocol/wire";

interface BrokerMetadata {
  id: number;
  host: string;
  port: number;
  rack: string | null;
}

/**
 * The part of `BrokerPool` that this file needs. Importing `BrokerPool` would be a cycle, since it calls
 * `readMetadata`.
 */
interface Brokers {
  any(except?: readonly Broker[]): Promise<Broker>;
  updateBrokers(members: readonly (Address & { id: number })[], controllerId: number): void;
}

export interface PartitionMetadata {
  topic: string;
  partition: number;
  leader: number | null;
  replicas: number[];
  inSyncReplicas: number[];
  offlineReplicas: number[];
}

export interface TopicMetadata {
  name: string;
  /** Tells the topic from an earlier one of the same name. Null if the cluster has no topic ids, as before Kafka 2.8. */
  id: string | null;
  internal: boolean;
  /**
   * True only if Kafka itself marks the topic as internal, as it does `__consumer_offsets`. The field `internal` is
   * broader: it is also true for any topic whose name starts with `_`.
   */
  isBrokersOwn: boolean;
  /** Indexed by partition number. */
  partitions: PartitionMetadata[];
}

/** The controller's id is left out on purpose: with KRaft, Kafka reports an arbitrary broker as the controller. */
export interface Metadata {
  clusterId: string | null;
  brokers: BrokerMetadata[];
  /** Sorted by name. */
  topics: ReadonlyMap<string, TopicMetadata>;
}

export function isUnderReplicated({ inSyncReplicas, replicas }: PartitionMetadata): boolean {
  return inSyncReplicas.length < replicas.length;
}

export function isOffline({ leader }: PartitionMetadata): boolean {
  return leader === null;
}

/** Compares every field. The topics are compared by hand, because `isDeepStrictEqual` is too slow for thousands. */
export function isSameMetadata(
  { topics, ...cluster }: Metadata,
  { topics: others, ...otherCluster }: Metadata,
): boolean {
  const isSamePartition = (a: PartitionMetadata, b: PartitionMetadata): boolean =>
    a.partition === b.partition &&
    a.leader === b.leader &&
    isSameList(a.replicas, b.replicas) &&
    isSameList(a.inSyncReplicas, b.inSyncReplicas) &&
    isSameList(a.offlineReplicas, b.offlineReplicas);
  const isSameTopic = (a: TopicMetadata, b: TopicMetadata): boolean =>
    a.name === b.name &&
    a.id === b.id &&
    a.isBrokersOwn === b.isBrokersOwn &&
    isSameList(a.partitions, b.partitions, isSamePartition);
  return (
    isDeepStrictEqual(cluster, otherCluster) && isSameList([...topics.values()], [...others.values()], isSameTopic)
  );
}

/**
 * Reads the metadata of the named topics, or of all topics if `names` is null, and updates the pool's list of brokers.
 * A topic that does not exist is left out, and is never auto-created.
 */
export async function readMetadata(pool: Brokers, names: string[] | null): Promise<Metadata> {
  const answer = await requestFromReadyBroker(pool, names);
  pool.updateBrokers(answer.brokers, answer.controllerId);
  // Kafka reports an authorization error only for a topic requested by name. The full list omits denied topics.
  for (const { error } of answer.topics) {
    if (error === ErrorCode.topicAuthorizationFailed) throwOnError(error, "Describe on the topic");
  }
  const topics = answer.topics
    .filter(({ partitions }) => partitions.length > 0)
    .map(({ name, id, internal, partitions }) => ({
      name,
      id: id === NO_UUID ? null : id,
      // Kafka flags only its own topics as internal. By convention, the internal topics of schema registries and other
      // tools have names that start with "_".
      internal: internal || name.startsWith("_"),
      isBrokersOwn: internal,
      partitions: partitions
        .map(({ partition, leader, replicas, inSyncReplicas, offlineReplicas }) => ({
          topic: name,
          partition,
          leader: leader < 0 ? null : leader,
          replicas,
          inSyncReplicas,
          offlineReplicas,
        }))
        .sort((a, b) => a.partition - b.partition),
    }))
    .sort((a, b) => compareText(a.name, b.name));
  return {
    clusterId: answer.clusterId,
    brokers: answer.brokers.sort((a, b) => a.id - b.id),
    topics: new Map(topics.map((topic) => [topic.name, topic])),
  };
}

type MetadataResponse = ValueOf<typeof metadataApi.response>;

/**
 * Requests metadata from one broker after another until one is ready. A broker that is still starting responds with no
 * brokers and no topics, which must not be mistaken for an empty cluster.
 */
async function requestFromReadyBroker(pool: Brokers, names: string[] | null): Promise<MetadataResponse> {
  const starting: Broker[] = [];
  let broker = await pool.any();
  while (true) {
    const answer = await requestMetadata(broker, names);
    if (!answer.error && answer.brokers.length > 0) return answer;
    starting.push(broker);
    const { value: next } = await attempt(pool.any(starting));
    if (!next) {
      const message = `Broker ${formatAddress(broker.address)}: it lists no brokers, so it may still be starting.`;
      throw new KafkaError({ kind: "unreachable", message });
    }
    broker = next;
  }
}

/**
 * With old versions of the Metadata request, asking for a topic by name may auto-create the topic. So on a broker that
 * has only those versions, this requests all topics and then filters the response.
 */
async function requestMetadata(broker: Broker, names: string[] | null): Promise<MetadataResponse> {
  const mayCreate = !!names?.length && ((await broker.versionOf(metadataApi)) ?? 0) < METADATA_WITHOUT_CREATING;
  if (!mayCreate) return broker.send(metadataApi, { topics: names?.map((name) => ({ name })) ?? null });
  const all = await broker.send(metadataApi, { topics: null });
  const wanted = new Set(names);
  return { ...all, topics: all.topics.filter(({ name }) => wanted.has(name)) };
}
