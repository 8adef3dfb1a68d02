import type { PartitionMetadata } from "@/lib/kafka/metadata";
import type { Cursor } from "./cursor";
import { Pass, type PassSetup } from "./pass";
import { sizeOf } from "./range";
import type { Passes } from "./search";

/** A search that ends where the partitions ended when its first page began. */
export async function openPage(
  setup: PassSetup,
  partitions: readonly PartitionMetadata[],
  cursor: Cursor,
): Promise<Passes> {
  const current = await Pass.open(setup, partitions, cursor);
  const offsets = [...current.located.values()].reduce((sum, range) => sum + sizeOf(range), 0);
  return {
    current,
    advance: () => Promise.resolve(false),
    cursor: () => ({ span: cursor.span, ranges: current.remaining() }),
    status: () => ({
      share: offsets === 0 ? 1 : setup.tally.offsetsCovered / offsets,
      waitingFor: current.patience.waitingFor,
    }),
  };
}
