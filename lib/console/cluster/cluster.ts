import { z } from "zod";
import { groupBy, sumOrNull } from "@/lib/collections/lists";
import { isOffline, isUnderReplicated } from "@/lib/kafka/metadata";
import { Freshness } from "@/lib/console/freshness";
import { defineOperation } from "@/lib/console/operation";
import { clusterOverviewSchema } from "@/lib/console/shapes/cluster";
import { clusterName } from "@/lib/console/shapes/common";

/** However many people press Refresh, Kafka is asked at most this often. */
const MIN_REFRESH_MS = 1000;

export const getCluster = defineOperation({
  summary: "Brokers, disk use and health totals",
  method: "GET",
  path: "/clusters/{cluster}",
  page: "/clusters/{cluster}",
  permission: { on: "cluster", action: "any" },
  input: z.object({ cluster: clusterName }),
  output: clusterOverviewSchema,
  async run(_input, { kafka, may }) {
    const freshness = new Freshness();
    const metadata = await freshness.of(kafka.metadata.get());
    const diskUse = await freshness.of(kafka.diskUse.get());

    const topics = [...metadata.topics.values()];
    const partitions = topics.flatMap((topic) => topic.partitions);
    const led = groupBy(partitions, ({ leader }) => leader);
    const held = groupBy(
      partitions.flatMap(({ replicas }) => replicas),
      (id) => id,
    );
    // A broker that is down has left the metadata, and shows only as the holder of replicas.
    const ids = [...new Set([...metadata.brokers.map(({ id }) => id), ...held.keys()])].sort((a, b) => a - b);

    const brokers = ids.map((id) => {
      const member = metadata.brokers.find((broker) => broker.id === id);
      const known = diskUse.ofBroker(id);
      const disk = freshness.orNull(known);
      return {
        id,
        address: member ? `${member.host}:${member.port}` : null,
        rack: member?.rack ?? null,
        online: member !== undefined && known.failure?.kind !== "unreachable",
        replicas: held.get(id)?.length ?? 0,
        leaders: led.get(id)?.length ?? 0,
        sizeBytes: disk?.logBytes ?? null,
        diskTotalBytes: disk?.volume?.totalBytes ?? null,
        diskFreeBytes: disk?.volume?.freeBytes ?? null,
      };
    });

    return {
      name: kafka.name,
      clusterId: metadata.clusterId,
      brokers,
      topics: topics.filter(({ name, internal }) => !internal && may("seeTopic", name)).length,
      partitions: partitions.length,
      underReplicatedPartitions: partitions.filter(isUnderReplicated).length,
      offlinePartitions: partitions.filter(isOffline).length,
      sizeBytes: sumOrNull(brokers.map(({ sizeBytes }) => sizeBytes)),
      ...freshness.fields(),
    };
  },
});

export const refreshCluster = defineOperation({
  summary: "Make the next read ask Kafka anew",
  method: "POST",
  path: "/clusters/{cluster}/refresh",
  permission: { on: "cluster", action: "any" },
  input: z.object({ cluster: clusterName }),
  output: z.object({}),
  run(_input, { kafka }) {
    kafka.expire(Date.now() - MIN_REFRESH_MS);
    return {};
  },
});
