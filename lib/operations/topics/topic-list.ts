import type { ClusterContext } from "@/lib/gate/operation";
import type { DiskUse } from "@/lib/kafka/cluster/disk-use";
import type { Metadata, TopicMetadata } from "@/lib/kafka/cluster/metadata";
import type { WatermarkLookup } from "@/lib/kafka/topics/offsets";
import { pickInOrder, type Sort, sortedPositions } from "@/lib/operations/common/listing";
import { sharedByAccess, sharedByAll } from "@/lib/operations/common/shared-work";
import { matcherFor } from "@/lib/text/pattern";
import { countMessages, measureSize, replicationFactorOf } from "./describe-topic";

/** How much of a topic a caller sees in the list. */
const SIGHT = { nothing: 0, name: 1, nameAndSize: 2 };
/** How a topic fits a search. */
const FIT = { none: 0, ordinary: 1, internal: 2 };

interface TopicQuery {
  search: string;
  sort: Sort<"name" | "partitions" | "replicationFactor" | "messages" | "size">;
  internal: boolean;
}

const topicArrays = new WeakMap<Metadata, TopicMetadata[]>();

/** All topics, by name. The shared arrays in this file refer to a topic by its position here. */
function topicsOf(metadata: Metadata): readonly TopicMetadata[] {
  const topics = topicArrays.get(metadata) ?? [...metadata.topics.values()];
  topicArrays.set(metadata, topics);
  return topics;
}

function sightsOf(metadata: Metadata, context: ClusterContext): Uint8Array {
  return sharedByAccess(context, { kind: "visible topics", sources: [metadata] }, () =>
    Uint8Array.from(topicsOf(metadata), ({ name }) => {
      if (!context.may("seeTopic", name)) return SIGHT.nothing;
      return context.may("viewPartitions", name) ? SIGHT.nameAndSize : SIGHT.name;
    }),
  );
}

function fitsOf(search: string, metadata: Metadata, context: ClusterContext): Uint8Array {
  return sharedByAll(context, { kind: "matching topics", sources: [metadata], options: [search] }, () => {
    const matches = matcherFor(search);
    return Uint8Array.from(topicsOf(metadata), ({ name, internal }) => {
      if (!matches(name)) return FIT.none;
      return internal ? FIT.internal : FIT.ordinary;
    });
  });
}

function countVisible(sights: Uint8Array, fits: Uint8Array, fit: number): number {
  let count = 0;
  for (let position = 0; position < fits.length; position++) {
    if (fits[position] === fit && sights[position] !== SIGHT.nothing) count++;
  }
  return count;
}

/** The number of topics that the caller may see, without the internal ones. */
export function countVisibleTopics(metadata: Metadata, context: ClusterContext): number {
  return countVisible(sightsOf(metadata, context), fitsOf("", metadata, context), FIT.ordinary);
}

/** The rows of the topic list on all its pages, and the number of internal topics that were left out. */
export function findTopics(
  { search, sort, internal }: TopicQuery,
  { metadata, watermarksOf, diskUse }: { metadata: Metadata; watermarksOf: WatermarkLookup; diskUse: DiskUse },
  context: ClusterContext,
): { listed: TopicMetadata[]; hiddenInternal: number } {
  const topics = topicsOf(metadata);
  const [sights, fits] = [sightsOf(metadata, context), fitsOf(search, metadata, context)];
  const recipe = { kind: "sorted topics", sources: [metadata, watermarksOf, diskUse], options: [sort] };
  const order = sharedByAll(context, recipe, () =>
    sortedPositions(topics, sort, {
      name: ({ name }) => name,
      partitions: ({ partitions }) => partitions.length,
      replicationFactor: replicationFactorOf,
      messages: (topic) => countMessages(topic, watermarksOf).value ?? null,
      size: (topic) => measureSize(topic, diskUse).value ?? null,
    }),
  );

  const isListed = (position: number): boolean =>
    sights[position] !== SIGHT.nothing && (internal ? fits[position] !== FIT.none : fits[position] === FIT.ordinary);
  // The shared order uses every topic's size. A topic's place in it would reveal a size that is hidden from the caller,
  // so such a topic is listed at the end, by name.
  const sortsBySize = ["messages", "size"].some((key) => sort.endsWith(key));
  const isRanked = (position: number): boolean => !sortsBySize || sights[position] === SIGHT.nameAndSize;
  return {
    listed: pickInOrder(topics, order, isListed, isRanked),
    hiddenInternal: internal ? 0 : countVisible(sights, fits, FIT.internal),
  };
}
