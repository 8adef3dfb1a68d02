import { z } from "zod";
import { JUST_NOW_MS } from "@/lib/kafka/cache";
import { failed } from "@/lib/kafka/failure";
import type { PartitionMetadata } from "@/lib/kafka/metadata";
import { type Cursor, decodeCursor } from "@/lib/search/cursor";
import type { Span } from "@/lib/search/plan";
import type { Search, SearchEvent } from "@/lib/search/search";
import { notFound } from "./authorize";
import { Freshness } from "./freshness";
import { toProblem } from "./gate";
import { queryFlag } from "./listing";
import { type ClusterContext, defineOperation, defineStream } from "./operation";
import { refusal } from "./problem";
import { topicFields } from "./shapes/common";
import { recordSchema, searchLineSchema } from "./shapes/messages";
import { offsetField, type SearchInput, searchInputSchema } from "./shapes/search-input";
import { existingTopic } from "./topic-facts";

export const getMessagesView = defineOperation({
  summary: "What the message explorer needs to know of a topic",
  method: "GET",
  path: "/clusters/{cluster}/topics/{topic}/messages",
  page: "/clusters/{cluster}/topics/{topic}",
  permission: { on: "topic", action: "viewMessages" },
  input: z.object(topicFields),
  output: z.object({
    partitions: z.array(z.number()).nullable().describe("Needs viewPartitions."),
    actions: z.array(z.string()),
  }),
  async run(input, context) {
    const { name, partitions } = await existingTopic(input.topic, context, new Freshness());
    return {
      partitions: context.may("viewPartitions", name) ? partitions.map(({ partition }) => partition) : null,
      actions: [...context.access.actionsOn("topics", context.kafka.name, name)],
    };
  },
});

/** Looks the leaders up anew, since a read that starts from old ones would start with failures. */
async function partitionsOf(
  topic: string,
  asked: number[] | undefined,
  { kafka }: ClusterContext,
): Promise<PartitionMetadata[]> {
  const { value: found } = await kafka.topicLeaders.get(topic, JUST_NOW_MS);
  if (!found) throw notFound("topic");
  if (!asked) return found.partitions;
  return [...new Set(asked)].map((number) => {
    const partition = found.partitions[number];
    if (!partition) throw refusal("invalid-input", `This topic has no partition ${number}.`);
    return partition;
  });
}

function whereToRead({ topic, from, until, direction, cursor }: SearchInput): Span | Cursor {
  if (cursor) {
    const decoded = decodeCursor(cursor);
    if (decoded?.topic !== topic) throw refusal("invalid-input", "cursor: it is not from a search of this topic.");
    return decoded;
  }
  if (typeof from === "object") return { direction: direction ?? "forward", from, until };
  return { direction: from === "newest" ? "backward" : "forward", from: undefined, until };
}

/** A stream that has begun can no longer answer with a status, so a fault becomes its last line. */
async function* endingWithReason(search: Search, { signal, runtime }: ClusterContext): AsyncGenerator<SearchEvent> {
  try {
    yield* search.events();
  } catch (error) {
    if (!signal.aborted) yield search.endWithError(toProblem(error, runtime).detail);
  }
}

export const searchMessages = defineStream({
  summary: "Read a topic's records",
  method: "POST",
  path: "/clusters/{cluster}/topics/{topic}/search",
  permission: { on: "topic", action: "viewMessages" },
  input: searchInputSchema,
  output: searchLineSchema,
  async run(input, context) {
    const { topic, limit, uncommitted } = input;
    const { kafka, signal, runtime } = context;
    const where = whereToRead(input);
    const partitions = await partitionsOf(topic, input.partitions, context);
    const request = { kafka, topic, partitions, where, limit, uncommitted, signal };
    return endingWithReason(await runtime.search.open({ ...request, detail: "preview" }), context);
  },
});

export const getRecord = defineOperation({
  summary: "One whole record, with its raw bytes",
  method: "GET",
  path: "/clusters/{cluster}/topics/{topic}/record",
  permission: { on: "topic", action: "viewMessages" },
  input: z.object({
    ...topicFields,
    partition: z
      .string()
      .regex(/^\d{1,9}$/, "must be a partition number")
      .transform(Number),
    offset: offsetField,
    uncommitted: queryFlag,
  }),
  output: recordSchema,
  async run({ topic, partition, offset, uncommitted }, context) {
    const { kafka, signal, runtime } = context;
    const partitions = await partitionsOf(topic, [partition], context);
    const where: Span = { direction: "forward", from: { offset }, until: { offset } };
    const search = await runtime.search.open({
      kafka,
      topic,
      partitions,
      where,
      limit: 1,
      uncommitted,
      signal,
      detail: "raw",
    });
    for await (const event of search.events()) if (event.type === "record") return event;
    const failure = search.failures.get(partition);
    if (failure) throw failed(failure);
    throw refusal("not-found", "No record has this offset. Retention or compaction may have removed it.");
  },
});
