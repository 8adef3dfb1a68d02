import { z } from "zod";
import { defineWrite } from "@/lib/gate/write";
import { readBack } from "@/lib/kafka/client/read-back";
import { readMetadata } from "@/lib/kafka/cluster/metadata";
import { electPreferredLeaders } from "@/lib/kafka/cluster/reassignments";
import { requireApi } from "@/lib/kafka/cluster/capabilities";
import { electLeadersApi } from "@/lib/kafka/protocol/reassign-apis";
import { clusterName } from "@/lib/operations/common/fields";
import { partitionsTarget } from "@/lib/operations/topics/target";
import { nameOf, topicsOf } from "@/lib/reassign/assignment";
import { MAX_PARTITIONS, topicName } from "@/lib/reassign/fields";
import { partitionIn, readLayout, REASSIGN_PERMISSION, REASSIGNMENTS_PATH } from "./layout";
import { type Election, electionSchema } from "./reassign.schemas";

export const electLeaders = defineWrite({
  summary: "Run a preferred leader election",
  method: "POST",
  path: `${REASSIGNMENTS_PATH}/election`,
  permission: REASSIGN_PERMISSION,
  input: z.object({
    cluster: clusterName,
    topics: z
      .array(topicName)
      .max(MAX_PARTITIONS)
      .optional()
      .describe("By default, all topics that the caller can see."),
  }),
  output: electionSchema,
  details: ({ topics }) => ({ topics }),
  async prepare({ topics }, context) {
    const { pool } = context.kafka;
    const layout = await readLayout(context, topics);
    const partitions = layout
      .misplacedLeaders([...new Set(topics ?? layout.visibleTopics())])
      .map(({ topic, partition, leader, replicas }) => ({
        topic,
        partition,
        formerLeader: leader,
        leader: replicas[0] ?? null,
      }));
    if (partitions.length === 0) return { preview: { partitions } };
    await requireApi(pool, electLeadersApi);

    async function apply(): Promise<Election> {
      const refusals = await electPreferredLeaders(pool, partitions);
      const now = await readBack(
        () => readMetadata(pool, topicsOf(partitions)),
        (metadata) =>
          partitions.every((each) => refusals.has(nameOf(each)) || partitionIn(metadata, each)?.leader === each.leader),
      );
      return {
        partitions: partitions.map((each) => ({
          ...each,
          leader: partitionIn(now, each)?.leader ?? null,
          error: refusals.get(nameOf(each))?.message,
        })),
      };
    }
    return {
      preview: { partitions },
      apply,
      target: () => partitionsTarget(partitions, layout.metadata, ({ leader }) => leader),
    };
  },
});
