import { notFound } from "@/lib/gate/authorize";
import type { ClusterContext } from "@/lib/gate/operation";
import { type LiveGroup, readLiveGroup } from "@/lib/kafka/groups/changes";
import type { Commit } from "@/lib/kafka/groups/commits";

/** Reads a group from its coordinator, bypassing the cache. Throws a 404 if it does not exist. */
export async function liveGroup(id: string, { kafka }: ClusterContext): Promise<LiveGroup> {
  const group = await readLiveGroup(kafka.pool, id);
  if (!group) throw notFound("consumer group");
  return group;
}

/**
 * Whether the group has committed offsets on topics that the caller cannot see. Null unless the caller may see this
 * group.
 */
export function hasHiddenTopics({ id, commits }: LiveGroup, { may }: ClusterContext): boolean | null {
  return may("seeConsumerGroup", id) ? commits.some(({ topic }) => !may("seeTopic", topic)) : null;
}

/** Committed offsets in a stable order, for the target of a change. */
export function offsetFacts(commits: Commit[]): string[] {
  return commits.map(({ topic, partition, offset }) => `${topic} ${partition} ${offset}`).sort();
}
