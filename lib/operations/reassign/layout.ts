import { JUST_NOW_MS } from "@/lib/cache/cached";
import { notFound } from "@/lib/gate/authorize";
import type { ClusterContext } from "@/lib/gate/operation";
import { ProblemError } from "@/lib/gate/problem";
import type { Target } from "@/lib/gate/target";
import type { DiskUse } from "@/lib/kafka/cluster/disk-use";
import { type Metadata, type PartitionMetadata, readMetadata } from "@/lib/kafka/cluster/metadata";
import { readMoves } from "@/lib/kafka/cluster/reassignments";
import { partitionsTarget } from "@/lib/operations/topics/target";
import { type Move, nameOf, type PartitionName } from "@/lib/reassign/assignment";

export const REASSIGN_PERMISSION = { on: "cluster", action: "reassignPartitions" } as const;
export const REASSIGNMENTS_PATH = "/clusters/{cluster}/reassignments";

/** A snapshot of the cluster's replica assignment, running reassignments and disk use, for one caller. */
export class ReplicaLayout {
  /** The ids of the brokers that are online. */
  readonly online: number[];
  /** The running reassignments of topics that the caller can see. */
  readonly moves: Move[];
  /** Whether any reassignment is running, including those of hidden topics. */
  readonly anyMoveRuns: boolean;
  private readonly movesByName: Map<string, Move>;
  private readonly maySeeSizes = new Map<string, boolean>();

  constructor(
    readonly metadata: Metadata,
    readonly disks: DiskUse,
    allMoves: Move[],
    private readonly may: ClusterContext["may"],
  ) {
    this.online = metadata.brokers.map(({ id }) => id);
    this.moves = allMoves.filter(({ topic }) => may("seeTopic", topic));
    this.anyMoveRuns = allMoves.length > 0;
    this.movesByName = new Map(allMoves.map((move) => [nameOf(move), move]));
  }

  visibleTopics(): string[] {
    return [...this.metadata.topics.keys()].filter((name) => this.may("seeTopic", name));
  }

  partitionsOf(topic: string): PartitionMetadata[] {
    const found = this.metadata.topics.get(topic);
    if (!found) throw notFound("topic");
    return found.partitions;
  }

  partition({ topic, partition }: PartitionName): PartitionMetadata {
    const all = this.partitionsOf(topic);
    const found = all[partition];
    if (found) return found;
    throw new ProblemError("invalid-input", `${topic} has no partition ${partition}: its last is ${all.length - 1}.`);
  }

  /** The target of a change to these moves, whether they are planned or running. */
  targetOf(moves: Move[]): Target {
    return partitionsTarget(moves, this.metadata, ({ currentReplicas, replicas }) => [currentReplicas, replicas]);
  }

  moveOf(partition: PartitionName): Move | undefined {
    return this.movesByName.get(nameOf(partition));
  }

  /**
   * A partition's size in bytes. Null if the size is unknown, or if the caller lacks the `viewPartitions` action on the
   * topic. The reassignment planner must get its sizes here too: it prefers to move small partitions, so a plan made
   * with the real sizes would reveal something about them.
   */
  sizeOf({ topic, partition }: PartitionName): number | null {
    if (!this.maySeeSizes.has(topic)) this.maySeeSizes.set(topic, this.may("viewPartitions", topic));
    const found = this.maySeeSizes.get(topic) && partitionIn(this.metadata, { topic, partition });
    return found ? (this.disks.ofPartition(found).value ?? null) : null;
  }

  /**
   * The partitions that a preferred leader election would change: the first replica is online and in sync but is not
   * the leader, and no reassignment is running.
   */
  misplacedLeaders(topics: string[]): PartitionMetadata[] {
    return topics
      .flatMap((topic) => this.partitionsOf(topic))
      .filter(
        ({ leader, replicas: [first = -1], inSyncReplicas }) => leader !== first && inSyncReplicas.includes(first),
      )
      .filter((partition) => this.online.includes(partition.replicas[0] ?? -1) && !this.moveOf(partition));
  }
}

/**
 * Throws unless the caller may see every topic in `named`. Then reads the current replica assignment, running
 * reassignments and disk use from Kafka.
 */
export async function readLayout(
  { kafka, may, require }: ClusterContext,
  named: string[] = [],
): Promise<ReplicaLayout> {
  for (const topic of named) require("seeTopic", topic);
  // Read the running reassignments before the metadata. While a partition is being reassigned, its metadata lists both
  // the old and the new replicas. In the other order, a reassignment could finish between the two reads, and we would
  // mistake that combined list for the final one.
  const moves = await readMoves(kafka.pool);
  const metadata = await readMetadata(kafka.pool, null);
  return new ReplicaLayout(metadata, (await kafka.diskUse.get(JUST_NOW_MS)).value, moves, may);
}

export function partitionIn({ topics }: Metadata, { topic, partition }: PartitionName): PartitionMetadata | undefined {
  return topics.get(topic)?.partitions[partition];
}
