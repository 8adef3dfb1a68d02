import type { KafkaCluster } from "@/lib/kafka/cluster";
import { groupBy } from "@/lib/kafka/collections";
import type { Failure } from "@/lib/kafka/failure";
import type { PartitionMetadata } from "@/lib/kafka/metadata";
import { type Cursor, encodeCursor } from "./cursor";
import { Lane } from "./lane";
import { locate } from "./locate";
import { Merge } from "./merge";
import { type Chunk, PartitionLog } from "./partition-log";
import type { Span } from "./plan";
import { type Range, sizeOf } from "./range";
import type { Detail, Row } from "./row";
import type { ScanResult } from "./scan";
import { WORKER_COUNT, type WorkerPool } from "./worker-pool";

const PROGRESS_MS = 250;

export interface SearchRequest {
  kafka: KafkaCluster;
  topic: string;
  partitions: readonly PartitionMetadata[];
  where: Span | Cursor;
  limit: number;
  uncommitted: boolean;
  detail: Detail;
  signal: AbortSignal;
}

interface Counts {
  scanned: number;
  bytes: number;
  matched: number;
  elapsedMs: number;
  share: number | null;
  cursor: string | null;
}

type EndReason = "limit" | "complete" | "partial" | "error";

export type SearchEvent =
  | Row
  | ({ type: "progress" } & Counts)
  | ({ type: "end"; reason: EndReason; message?: string; warnings: string[] } & Counts);

/** One page of one search. It reads only as fast as its events are taken. */
export class Search {
  /** Why partitions could not be read. */
  readonly failures = new Map<number, Failure>();
  private readonly startedAt = Date.now();
  private readonly finished = new AbortController();
  private readonly signal: AbortSignal;
  private readonly totals = { scanned: 0, bytes: 0, matched: 0 };
  private lanes: Lane[] = [];
  private offsetsInRange = 0;
  private offsetsCovered = 0;

  constructor(
    private readonly request: SearchRequest,
    private readonly workers: WorkerPool,
  ) {
    this.signal = AbortSignal.any([request.signal, this.finished.signal]);
  }

  /** Finds the offsets to read. */
  async open(): Promise<void> {
    const { kafka, partitions, where, uncommitted } = this.request;
    const rangeOf = await locate(kafka, partitions, where, uncommitted);
    const readable = partitions.flatMap((partition) => {
      const { value: range, failure } = rangeOf(partition);
      if (failure) this.failures.set(partition.partition, failure);
      return range && sizeOf(range) > 0 ? [{ partition, range }] : [];
    });
    this.lanes = readable.map(({ partition, range }) => this.laneFor(partition, range, readable.length));
    this.offsetsInRange = readable.reduce((sum, { range }) => sum + sizeOf(range), 0);
  }

  async *events(): AsyncGenerator<SearchEvent> {
    const merge = new Merge(this.lanes, this.request.where.direction, {
      scanned: (result) => this.count(result),
      failed: ({ partition }, failure) => this.failures.set(partition, failure),
    });
    try {
      let progressAt = Date.now() + PROGRESS_MS;
      while (this.totals.matched < this.request.limit) {
        const next = await merge.next(progressAt - Date.now());
        if (next === "done") break;
        if (next !== "waiting") {
          this.totals.matched++;
          yield next;
        }
        if (Date.now() < progressAt) continue;
        yield { type: "progress", ...this.counts() };
        progressAt = Date.now() + PROGRESS_MS;
      }
      yield this.end();
    } finally {
      this.finished.abort();
    }
  }

  /** The last line of a search that a fault cut short. */
  endWithError(message: string): SearchEvent {
    return { type: "end", reason: "error", message, warnings: this.warnings(), ...this.counts() };
  }

  private end(): SearchEvent {
    const [failure] = this.failures.values();
    if (failure && this.offsetsCovered === 0) return this.endWithError(failure.message);
    const more = this.lanes.some(({ partition, remaining }) => sizeOf(remaining) > 0 && !this.failures.has(partition));
    const reason = more ? "limit" : failure ? "partial" : "complete";
    return { type: "end", reason, warnings: this.warnings(), ...this.counts() };
  }

  private laneFor(partition: PartitionMetadata, range: Range, laneCount: number): Lane {
    const { kafka, where, limit, uncommitted, detail } = this.request;
    const { direction } = where;
    const scan = ({ fetched, range }: Chunk, maxRows: number): Promise<ScanResult> => {
      if (!fetched)
        return Promise.resolve({ rows: [], covered: range, scanned: 0, bytes: 0, reachedTimestamp: undefined });
      const options = { direction, uncommitted, detail };
      return this.workers.scan({ options, partition: partition.partition, fetched, range, maxRows }, this.signal);
    };
    return new Lane({
      partition: partition.partition,
      range,
      direction,
      log: new PartitionLog(kafka, partition, uncommitted, this.signal),
      scan,
      expectedRows: Math.min(limit, Math.ceil((2 * limit) / laneCount)),
      depth: Math.ceil((WORKER_COUNT + 1) / laneCount),
    });
  }

  private count({ scanned, bytes, covered }: ScanResult): void {
    this.totals.scanned += scanned;
    this.totals.bytes += bytes;
    this.offsetsCovered += sizeOf(covered);
  }

  private counts(): Counts {
    const { topic, where } = this.request;
    // A partition that could not be reached for this page keeps its place for the next.
    const unreached = "ranges" in where ? [...where.ranges].filter(([partition]) => this.failures.has(partition)) : [];
    const ranges = new Map([
      ...unreached,
      ...this.lanes.map(({ partition, remaining }) => [partition, remaining] as const),
    ]);
    return {
      ...this.totals,
      elapsedMs: Date.now() - this.startedAt,
      share: this.offsetsInRange === 0 ? 1 : this.offsetsCovered / this.offsetsInRange,
      cursor: encodeCursor({ topic, direction: where.direction, ranges }),
    };
  }

  private warnings(): string[] {
    return [...groupBy(this.failures, ([, { message }]) => message)].map(([message, failed]) => {
      const partitions = failed.map(([partition]) => partition).sort((a, b) => a - b);
      return `${partitions.length > 1 ? "Partitions" : "Partition"} ${partitions.join(", ")} could not be read. ${message}`;
    });
  }
}
