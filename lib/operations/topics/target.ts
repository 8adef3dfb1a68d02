import type { Target } from "@/lib/gate/target";
import type { Metadata, TopicMetadata } from "@/lib/kafka/cluster/metadata";
import { nameOf, type PartitionName, topicsOf } from "@/lib/reassign/assignment";

/** The target of a change to a whole topic: that very topic, with the partitions that it has. */
export function topicTarget({ id, partitions }: TopicMetadata, otherFacts?: Target["facts"]): Target {
  return { facts: { topicIds: [id], partitions: partitions.length, ...otherFacts } };
}

/**
 * The target of a change to partitions of any number of topics. `stateOf` returns what the change rests on in one
 * partition. Brokers list partitions in no fixed order, so they are sorted here.
 */
export function partitionsTarget<Partition extends PartitionName>(
  partitions: Partition[],
  metadata: Metadata,
  stateOf: (partition: Partition) => unknown = () => null,
): Target {
  const topics = topicsOf(partitions).toSorted();
  return {
    topics,
    facts: {
      partitions: partitions.map((each) => JSON.stringify([nameOf(each), stateOf(each)])).sort(),
      topicIds: topics.map((name) => metadata.topics.get(name)?.id),
    },
  };
}
