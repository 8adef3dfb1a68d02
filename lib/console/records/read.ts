import type { z } from "zod";
import { failed } from "@/lib/kafka/failure";
import { openSearch } from "@/lib/console/messages/open-search";
import type { ClusterContext } from "@/lib/console/operation";
import { refusal } from "@/lib/console/problem";
import type { RecordLine } from "@/lib/console/shapes/messages";
import type { recordInputSchema } from "@/lib/console/shapes/search-input";

/** One whole record with its raw bytes, behind the caller's masks. */
export async function readRecord(
  { partition, offset, ...rest }: z.output<typeof recordInputSchema>,
  context: ClusterContext,
): Promise<RecordLine> {
  const just = { partitions: [partition], from: { offset }, until: { offset }, limit: 1, matchCase: false };
  const search = await openSearch({ ...rest, ...just }, "raw", context);
  for await (const event of search.events()) {
    if (event.type === "record") return event;
    if (search.failure) throw failed(search.failure);
    if (event.type === "end" && event.message) throw refusal("internal", event.message);
  }
  throw refusal("not-found", "No record has this offset. Retention or compaction may have removed it.");
}
