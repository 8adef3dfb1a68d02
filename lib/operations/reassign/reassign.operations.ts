import { z } from "zod";
import { sumOrNull, without } from "@/lib/collections/lists";
import { defineOperation } from "@/lib/gate/operation";
import { ProblemError } from "@/lib/gate/problem";
import { defineWrite } from "@/lib/gate/write";
import { readBack } from "@/lib/kafka/client/read-back";
import { type Metadata, readMetadata } from "@/lib/kafka/cluster/metadata";
import { cancelMoves, changeReplicas } from "@/lib/kafka/cluster/reassignments";
import { requireApi } from "@/lib/kafka/cluster/capabilities";
import { alterPartitionReassignmentsApi } from "@/lib/kafka/protocol/reassign-apis";
import { clusterName } from "@/lib/operations/common/fields";
import { Freshness } from "@/lib/operations/common/freshness";
import { purposeOfTopic } from "@/lib/policy/own-topics";
import { type Move, nameOf, receiversOf, sameOrder, topicsOf } from "@/lib/reassign/assignment";
import { MAX_PARTITIONS, partitionFields, TOO_MANY, versionField } from "@/lib/reassign/fields";
import { type ReplicaLayout, partitionIn, readLayout, REASSIGN_PERMISSION, REASSIGNMENTS_PATH } from "./layout";
import { withLeftOverNote } from "./left-over-throttle";
import {
  type Cancelled,
  cancelledSchema,
  plannedPartitions,
  planSchema,
  reassignmentsSchema,
  throttleRate,
} from "./reassign.schemas";
import { brokerLoads, bytesToMove, checkPlan, describePlan } from "./describe-plan";
import { checkCanThrottle, findThrottle, isThrottleSet } from "./throttle-state";

const MAX_AUDITED_PARTITIONS = 200;

export const listReassignments = defineOperation({
  summary: "The running reassignments with their progress, each broker's load, and replication throttles",
  method: "GET",
  path: REASSIGNMENTS_PATH,
  page: REASSIGNMENTS_PATH,
  permission: REASSIGN_PERMISSION,
  input: z.object({ cluster: clusterName }),
  output: reassignmentsSchema,
  async run(_input, context) {
    const { kafka, throttles } = context;
    const freshness = new Freshness();
    const askedAt = Date.now();
    const layout = await readLayout(context);
    const { moves, online } = layout;
    const topics = layout.visibleTopics();
    const { throttle } = await findThrottle(
      kafka.pool,
      online,
      layout.anyMoveRuns ? topicsOf(moves) : topics,
      freshness,
    );
    const leftOver = isThrottleSet(throttle) && !layout.anyMoveRuns && !throttles.mayOwnThrottleSeenAt(askedAt);
    return {
      items: moves.map((move) => ({
        ...move,
        removingReplicas: without(move.currentReplicas, move.replicas),
        bytesToMove: bytesToMove(move, layout),
        bytesMoved: bytesMoved(move, layout),
      })),
      brokers: brokerLoads(moves, layout),
      topics: topics.map((name) => ({ name, partitions: layout.partitionsOf(name).length })),
      throttle: { ...throttle, leftOver },
      misplacedLeaders: layout.misplacedLeaders(topics).length,
      ...freshness.fields(),
    };
  },
});

export const startReassignment = defineWrite({
  summary: "Start reassigning partitions to other brokers",
  method: "POST",
  path: REASSIGNMENTS_PATH,
  permission: REASSIGN_PERMISSION,
  input: z.object({
    cluster: clusterName,
    partitions: plannedPartitions,
    throttle: throttleRate.optional(),
    version: versionField.describe("Accepted only so that a kafka-reassign-partitions file can be sent unchanged."),
  }),
  output: planSchema,
  details: ({ partitions, throttle }) => ({
    topics: topicsOf(partitions),
    count: partitions.length,
    moves: partitions.slice(0, MAX_AUDITED_PARTITIONS).map((each) => `${nameOf(each)}: ${each.replicas.join()}`),
    throttle,
  }),
  async prepare({ partitions, throttle }, context) {
    const { pool } = context.kafka;
    const layout = await readLayout(context, topicsOf(partitions));
    const moves = checkPlan(partitions, layout).filter((move) => !sameOrder(move.replicas, move.currentReplicas));
    for (const { topic, replicas, currentReplicas } of moves) {
      const purpose = purposeOfTopic(context.policy, context.kafka.name, topic);
      if (purpose && replicas.length < currentReplicas.length) {
        throw new ProblemError("missing-action", `Tyto's ${purpose} topic can be moved, but not given fewer replicas.`);
      }
    }
    const preview = await withLeftOverNote(describePlan(moves, layout), context);
    if (moves.length === 0) return { preview };
    await requireApi(pool, alterPartitionReassignmentsApi);
    if (throttle && preview.replicasToMove > 0) {
      await checkCanThrottle(
        moves.filter((move) => receiversOf(move).length > 0),
        context,
      );
      const { throttle: found } = await findThrottle(pool, layout.online, [], new Freshness());
      const others = found.brokers.filter(({ bytesPerSecond }) => bytesPerSecond !== throttle).map(({ id }) => id);
      if (others.length > 0) {
        const effect = "A broker has one rate for all moves, so yours replaces it while this move uses the broker.";
        preview.notes.push(`Brokers with another throttle now: ${others.join(", ")}. ${effect}`);
      }
    }

    async function apply(): Promise<typeof preview> {
      const start = (): ReturnType<typeof changeReplicas> => changeReplicas(pool, moves);
      const refusals = await context.throttles.runExclusive(async () => {
        // Check the plan again while holding the lock. If two plans for the same partition arrive together, both pass
        // the earlier check, and the second must be refused here.
        checkPlan(moves, await readLayout(context));
        const refusals = await (throttle ? context.throttles.throttle(moves, layout.online, throttle, start) : start());
        const taken = moves.filter((move) => !refusals.has(nameOf(move)));
        await readBack(
          () => readMetadata(pool, topicsOf(moves)),
          (now) =>
            taken.every((move) =>
              sameOrder(move.replicas, partitionIn(now, move)?.replicas.slice(0, move.replicas.length) ?? []),
            ),
        );
        return refusals;
      });
      const partitions = preview.partitions.map((each) => ({ ...each, error: refusals.get(nameOf(each))?.message }));
      return { ...preview, partitions };
    }
    return { preview, apply, target: () => layout.targetOf(moves) };
  },
});

export const cancelReassignment = defineWrite({
  summary: "Cancel running reassignments, so that the partitions keep their original replicas",
  method: "POST",
  path: `${REASSIGNMENTS_PATH}/cancel`,
  permission: REASSIGN_PERMISSION,
  input: z.object({
    cluster: clusterName,
    partitions: z
      .array(z.object(partitionFields))
      .max(MAX_PARTITIONS, TOO_MANY)
      .optional()
      .describe("By default, every running reassignment that the caller can see."),
  }),
  output: cancelledSchema,
  details: ({ partitions }) =>
    partitions
      ? { topics: topicsOf(partitions), partitions: partitions.slice(0, MAX_AUDITED_PARTITIONS).map(nameOf) }
      : { partitions: "all visible" },
  async prepare({ partitions }, context) {
    const { pool } = context.kafka;
    const layout = await readLayout(context, topicsOf(partitions ?? []));
    const asked = partitions && new Set(partitions.map((each) => nameOf(layout.partition(each))));
    const moves = layout.moves.filter((move) => asked?.has(nameOf(move)) ?? true);
    const staying = moves.map(({ topic, partition, currentReplicas }) => ({
      topic,
      partition,
      replicas: currentReplicas,
    }));
    const preview = { partitions: staying };
    if (moves.length === 0) return { preview };
    await requireApi(pool, alterPartitionReassignmentsApi);

    async function apply(): Promise<Cancelled> {
      const { refusals, ended } = await cancelMoves(pool, moves);
      await context.throttles.release();
      // Ignore the order of the replicas when checking that the cancellation has taken effect. Neither Kafka nor
      // Redpanda promises to restore the earlier order.
      const isSettled = (now: Metadata, move: Move): boolean => {
        const found = partitionIn(now, move)?.replicas;
        const outcomes = ended.has(nameOf(move)) ? [move.replicas, move.currentReplicas] : [move.currentReplicas];
        return !found || outcomes.some((ids) => sameOrder(ids.toSorted(), found.toSorted()));
      };
      const now = await readBack(
        () => readMetadata(pool, topicsOf(moves)),
        (metadata) => moves.every((move) => refusals.has(nameOf(move)) || isSettled(metadata, move)),
      );
      return {
        partitions: staying.map((each) => ({
          ...each,
          replicas: partitionIn(now, each)?.replicas ?? [],
          error: refusals.get(nameOf(each))?.message,
        })),
      };
    }
    return { preview, apply, target: () => layout.targetOf(moves) };
  },
});

function bytesMoved(move: Move, layout: ReplicaLayout): number | null {
  const size = layout.sizeOf(move);
  const copiedTo = (id: number): number | null => {
    const disk = layout.disks.ofBroker(id).value;
    return size === null || !disk ? null : Math.min(size, disk.partitionBytes.get(move.topic, move.partition) ?? 0);
  };
  return sumOrNull(receiversOf(move).map(copiedTo));
}
