import type { z } from "zod";
import type { ClusterContext } from "@/lib/gate/operation";
import { ProblemError } from "@/lib/gate/problem";
import { KafkaError } from "@/lib/kafka/client/failure";
import type { RecordScope } from "@/lib/policy/record-rules";
import { openSearch } from "./open-search";
import type { recordInputSchema } from "./search-input.schemas";
import type { RecordLine } from "./search.schemas";

/**
 * Reads one record in full, with its raw bytes. Fields that are masked for the caller stay hidden. A record that their
 * record rules do not admit gets the same 404 as an absent one, unless `records` overrides the rules.
 */
export async function readRecord(
  { partition, offset, ...rest }: z.output<typeof recordInputSchema>,
  context: ClusterContext,
  records?: RecordScope,
): Promise<RecordLine> {
  const oneOffset = { partitions: [partition], from: { offset }, until: { offset }, limit: 1, matchCase: false };
  const search = await openSearch({ ...rest, ...oneOffset }, "raw", context, records);
  for await (const event of search.events()) {
    if (event.type === "record") return event;
    if (search.failure) throw new KafkaError(search.failure);
    if (event.type === "end" && event.message) throw new ProblemError("internal", event.message);
  }
  throw new ProblemError("not-found", "No record has this offset. Retention or compaction may have removed it.");
}
