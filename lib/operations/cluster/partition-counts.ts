import { isOffline, isUnderReplicated, type Metadata } from "@/lib/kafka/cluster/metadata";

interface PartitionCounts {
  /** How many partitions each broker leads, by broker id. */
  led: ReadonlyMap<number | null, number>;
  /** How many replicas each broker holds, by broker id. */
  held: ReadonlyMap<number, number>;
  partitions: number;
  underReplicatedPartitions: number;
  offlinePartitions: number;
}

const counted = new WeakMap<Metadata, PartitionCounts>();

/** The counts cover the whole cluster and are the same for every caller, so each snapshot is counted only once. */
export function partitionCountsOf(metadata: Metadata): PartitionCounts {
  const known = counted.get(metadata);
  if (known) return known;
  const partitions = [...metadata.topics.values()].flatMap((topic) => topic.partitions);
  const counts = {
    led: tally(partitions.map(({ leader }) => leader)),
    held: tally(partitions.flatMap(({ replicas }) => replicas)),
    partitions: partitions.length,
    underReplicatedPartitions: partitions.filter(isUnderReplicated).length,
    offlinePartitions: partitions.filter(isOffline).length,
  };
  counted.set(metadata, counts);
  return counts;
}

function tally<Value>(values: readonly Value[]): Map<Value, number> {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}
