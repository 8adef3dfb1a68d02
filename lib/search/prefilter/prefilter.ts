import type { RecordReader } from "@/lib/kafka/log/records";

/** A set of a record's parts, with one bit for each. */
export const PARTS = { none: 0, key: 1, value: 2, headers: 4, all: 7 };

/**
 * Rules records out by their raw bytes, which is much quicker than decoding them. A pre-filter never decides that a
 * record matches: whatever it does not rule out is decoded and tested exactly.
 */
export interface Prefilter {
  /** Call this once for each batch, before `partsToTest`. */
  beginBatch(reader: RecordReader): void;
  /** The `PARTS` of record number `index` that may contain what is wanted. `reader` must be positioned on that record. */
  partsToTest(reader: RecordReader, index: number): number;
}
