import type { Batch, BatchContent } from "./batches";
import type { Fetched } from "./fetch";
import { RecordReader } from "./records";
import { UnreadableDataError } from "./unreadable-data";

export type TransactionState = "committed" | "aborted" | "open";

/**
 * Works out whether each transactional data batch in one Fetch response is committed, aborted or still open.
 *
 * If the same response holds the next commit or abort marker of the batch's producer, that marker decides. Otherwise
 * the batch is aborted if `abortedTransactions` lists a transaction of that producer whose first offset is after the
 * producer's previous marker and not after the batch. Any other batch is committed if it is below the last stable
 * offset, and open if it is not.
 */
export function transactionStates(
  batches: readonly Batch[],
  { abortedTransactions, lastStableOffset }: Pick<Fetched, "abortedTransactions" | "lastStableOffset">,
): Map<Batch, TransactionState> {
  const states = new Map<Batch, TransactionState>();
  const unsettled = new Map<bigint, Batch[]>();
  const lastMarker = new Map<bigint, bigint>();

  for (const batch of batches) {
    const { content } = batch;
    if (!content?.transactional) continue;
    const earlier = unsettled.get(content.producerId) ?? [];
    if (!content.control) {
      unsettled.set(content.producerId, earlier);
      earlier.push(batch);
      continue;
    }
    const outcome = outcomeOf(content);
    if (outcome) for (const each of earlier.splice(0)) states.set(each, outcome);
    lastMarker.set(content.producerId, batch.baseOffset);
  }

  for (const [producer, pending] of unsettled) {
    const since = lastMarker.get(producer) ?? -1n;
    const aborts = abortedTransactions.filter((each) => each.producerId === producer && each.firstOffset > since);
    for (const batch of pending) {
      const aborted = aborts.some(({ firstOffset }) => firstOffset < batch.nextOffset);
      if (aborted) states.set(batch, "aborted");
      else states.set(batch, batch.baseOffset < lastStableOffset ? "committed" : "open");
    }
  }
  return states;
}

/**
 * Reads a transaction marker, whose key is a 2-byte version and a 2-byte type (0 for abort, 1 for commit). Returns
 * undefined if it is unreadable: compaction empties a marker once its transaction's records are gone.
 */
function outcomeOf(marker: BatchContent): TransactionState | undefined {
  try {
    const reader = new RecordReader(marker);
    reader.seek(0);
    // A marker's key is a 2-byte version and a 2-byte type.
    const key = reader.key();
    return key && key.length >= 4 ? (["aborted", "committed"] as const)[key.readInt16BE(2)] : undefined;
  } catch (error) {
    if (!(error instanceof UnreadableDataError)) throw error;
    return undefined;
  }
}
