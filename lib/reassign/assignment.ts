import { without } from "@/lib/collections/lists";

export interface PartitionName {
  topic: string;
  partition: number;
}

export interface Assignment extends PartitionName {
  /** The first is the preferred leader. */
  replicas: number[];
}

export interface Move extends Assignment {
  currentReplicas: number[];
}

export interface RackedBroker {
  id: number;
  rack: string | null;
}

/** As Kafka's tools write it. No two partitions share one, since the number ends it. */
export function nameOf({ topic, partition }: PartitionName): string {
  return `${topic}-${partition}`;
}

export function sameOrder(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((id, index) => id === b[index]);
}

export function topicsOf(partitions: readonly PartitionName[]): string[] {
  return [...new Set(partitions.map(({ topic }) => topic))];
}

/** The brokers that must copy the partition. */
export function receiversOf({ replicas, currentReplicas }: Move): number[] {
  return without(replicas, currentReplicas);
}

/** Numbers the racks. A broker that names no rack counts as a rack of its own. */
export function rackNumbers(brokers: readonly RackedBroker[]): number[] {
  return brokers.map(({ rack }, own) => (rack === null ? own : brokers.findIndex((other) => other.rack === rack)));
}

export function involves({ replicas, currentReplicas }: Move, broker: number): boolean {
  return replicas.includes(broker) || currentReplicas.includes(broker);
}
