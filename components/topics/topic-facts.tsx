import type { ReactNode } from "react";
import { formatCount, formatDuration } from "@/components/format";
import { Badge } from "@/components/ui/badge";
import { AskableLock } from "@/components/ui/locks/askable-lock";
import { Bytes, Count, Estimate, Unknown } from "@/components/ui/values";
import type { Topic } from "@/lib/operations/topics/topics.schemas";

type Fact = "partitions" | "replicationFactor" | "messages" | "size" | "retention";

/**
 * Renders the figures about a topic that appear both in the topic list and in the header of the topic's page. If the
 * user's roles hide a figure, a lock icon is shown in its place.
 */
export function factsOf(topic: Topic): Record<Fact, ReactNode> {
  const needing = (action: string, value: unknown, shown: ReactNode): ReactNode =>
    value === null && !topic.actions.includes(action) ? <AskableLock action={action} name={topic.name} /> : shown;
  return {
    partitions: needing("seeTopic", topic.partitions, <Count value={topic.partitions} />),
    replicationFactor: needing("seeTopic", topic.replicationFactor, <Count value={topic.replicationFactor} />),
    messages: needing("viewPartitions", topic.messages, <Estimate value={topic.messages} />),
    size: needing("viewPartitions", topic.sizeBytes, <Bytes value={topic.sizeBytes} />),
    retention: needing("viewConfig", topic.cleanupPolicy, retentionOf(topic)),
  };
}

function retentionOf({ cleanupPolicy, retentionMs }: Topic): ReactNode {
  if (cleanupPolicy === "compact") return "Compacted";
  if (cleanupPolicy === null || retentionMs === null) return <Unknown />;
  const forever = retentionMs.startsWith("-") || Number(retentionMs) > Number.MAX_SAFE_INTEGER;
  const time = forever ? "Forever" : formatDuration(Number(retentionMs));
  return cleanupPolicy.includes("compact") ? `${time}, compacted` : time;
}

export function TopicBadges({ topic }: { topic: Topic }): ReactNode {
  const { internal, offlinePartitions: offline, underReplicatedPartitions: underReplicated } = topic;
  return (
    <>
      {internal && <Badge>Internal</Badge>}
      {!!offline && <Badge tone="bad">{formatCount(offline)} offline</Badge>}
      {!!underReplicated && <Badge tone="warn">{formatCount(underReplicated)} under-replicated</Badge>}
    </>
  );
}
