import type { Fetched } from "@/lib/kafka/fetch";
import { type Batch, splitBatches } from "@/lib/kafka/log/batches";
import { codecName } from "@/lib/kafka/log/compression";
import { RecordReader } from "@/lib/kafka/log/records";
import { type TransactionState, transactionStates } from "@/lib/kafka/log/transactions";
import { type Direction, overlap, type Range, sizeOf } from "./range";
import { charactersIn, describeContent, type Detail, type Row } from "./row";

/** A scan stops early once its rows hold this much, since a few compressed bytes can stand for very many. */
const MAX_CHARACTERS = 4 * 1024 * 1024;

/** What is the same for every fetch of one search. */
export interface ScanOptions {
  direction: Direction;
  /** Include aborted and open transactions. */
  uncommitted: boolean;
  detail: Detail;
}

export interface ScanJob {
  options: ScanOptions;
  partition: number;
  fetched: Fetched;
  /** The offsets of `fetched` to look at. */
  range: Range;
  maxRows: number;
}

export interface ScanResult {
  /** In the direction of the read. */
  rows: Row[];
  /** The job's range, or as much of it as the rows left room for. */
  covered: Range;
  scanned: number;
  bytes: number;
  /** The time of the last record looked at. */
  reachedTimestamp: number | undefined;
}

/** Turns one fetch into rows. */
export function scan(job: ScanJob): ScanResult {
  return new Scan(job).run();
}

class Scan {
  private readonly result: ScanResult;
  private readonly forward: boolean;
  private characters = 0;
  private full = false;

  constructor(private readonly job: ScanJob) {
    this.result = { rows: [], covered: job.range, scanned: 0, bytes: 0, reachedTimestamp: undefined };
    this.forward = job.options.direction === "forward";
  }

  run(): ScanResult {
    const { fetched, range, options } = this.job;
    const batches = splitBatches(fetched.batches);
    const states = transactionStates(batches, fetched);
    for (const batch of this.forward ? batches : batches.toReversed()) {
      const wanted = overlap(range, { start: batch.baseOffset, end: batch.nextOffset });
      const state = states.get(batch);
      const hidden = batch.content?.control || (state && state !== "committed" && !options.uncommitted);
      if (hidden || sizeOf(wanted) === 0) continue;
      this.result.bytes += batch.sizeBytes;
      try {
        this.scanBatch(batch, wanted, state);
      } catch (error) {
        this.addUnreadable(batch, wanted, (error as Error).message);
      }
      if (this.full) break;
    }
    return this.result;
  }

  private scanBatch({ baseOffset, content }: Batch, wanted: Range, transaction: TransactionState | undefined): void {
    if (!content) throw new Error("it is in the message format of Kafka 0.10 or older");
    const { result, forward } = this;
    const reader = new RecordReader(content);
    const firstDelta = Number(wanted.start - baseOffset);
    const endDelta = Number(wanted.end - baseOffset);

    for (let step = 0; step < reader.count && !this.full; step++) {
      reader.seek(forward ? step : reader.count - 1 - step);
      if (reader.offsetDelta < firstDelta || reader.offsetDelta >= endDelta) continue;
      result.scanned++;
      result.reachedTimestamp = reader.timestamp;
      const record = { key: reader.key(), value: reader.value(), headers: reader.headers() };
      this.add(baseOffset + BigInt(reader.offsetDelta), {
        timestamp: reader.timestamp,
        ...describeContent(record, this.job.options.detail),
        compression: codecName(content.codec),
        ...(transaction && { transaction }),
      });
    }
  }

  /** The row takes the batch's far end as its offset, so that the next page starts beyond the whole batch. */
  private addUnreadable({ content }: Batch, wanted: Range, reason: string): void {
    this.add(this.forward ? wanted.end - 1n : wanted.start, {
      timestamp: content?.maxTimestamp ?? -1,
      ...describeContent({ key: null, value: null, headers: [] }, "preview"),
      compression: codecName(content?.codec ?? -1),
      error: `The batch with offsets ${wanted.start} to ${wanted.end - 1n} cannot be read: ${reason}.`,
    });
  }

  private add(offset: bigint, fields: Omit<Row, "type" | "partition" | "offset">): void {
    const { result, job } = this;
    const row: Row = { type: "record", partition: job.partition, offset: String(offset), ...fields };
    this.characters += charactersIn(row);
    if (result.rows.push(row) < job.maxRows && this.characters < MAX_CHARACTERS) return;
    this.full = true;
    result.covered = this.forward
      ? { start: job.range.start, end: offset + 1n }
      : { start: offset, end: job.range.end };
  }
}
