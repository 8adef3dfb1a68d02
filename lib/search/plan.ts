import { type Direction, overlap, type Range } from "./range";

export type Position = { offset: bigint } | { timestamp: number };

/** Both ends are included. */
export interface Span {
  direction: Direction;
  from: Position | undefined;
  until: Position | undefined;
}

/** The times that `planRange` will need offsets for. */
export function timesIn(span: Span): number[] {
  const { low, high } = endsOf(span);
  return [
    ...(low && "timestamp" in low ? [low.timestamp] : []),
    ...(high && "timestamp" in high ? [high.timestamp + 1] : []),
  ];
}

/** The offsets to read in one partition. `offsetAt` gives the first at or after a time, or null if all are older. */
export function planRange(span: Span, watermarks: Range, offsetAt: (timestamp: number) => bigint | null): Range {
  const { low, high } = endsOf(span);
  const resolve = (position: Position, past: 0 | 1): bigint =>
    "offset" in position ? position.offset + BigInt(past) : (offsetAt(position.timestamp + past) ?? watermarks.end);
  return overlap(watermarks, {
    start: low ? resolve(low, 0) : watermarks.start,
    end: high ? resolve(high, 1) : watermarks.end,
  });
}

function endsOf({ direction, from, until }: Span): { low: Position | undefined; high: Position | undefined } {
  return direction === "forward" ? { low: from, high: until } : { low: until, high: from };
}
