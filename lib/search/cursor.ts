import { z } from "zod";
import { type Direction, type Range, sizeOf } from "./range";

/** What is left to read. It grants nothing: each page is authorized anew, and its ranges are cut to the log. */
export interface Cursor {
  topic: string;
  direction: Direction;
  ranges: Map<number, Range>;
}

const offset = z
  .string()
  .regex(/^\d{1,19}$/)
  .transform(BigInt);
const cursorSchema = z.tuple([
  z.string(),
  z.enum(["forward", "backward"]),
  z.array(z.tuple([z.number().int().min(0), offset, offset])),
]);

/** Null when nothing is left. */
export function encodeCursor({ topic, direction, ranges }: Cursor): string | null {
  const left = [...ranges]
    .filter(([, range]) => sizeOf(range) > 0)
    .map(([partition, { start, end }]) => [partition, String(start), String(end)]);
  return left.length === 0 ? null : Buffer.from(JSON.stringify([topic, direction, left])).toString("base64url");
}

export function decodeCursor(text: string): Cursor | undefined {
  try {
    const [topic, direction, left] = cursorSchema.parse(JSON.parse(Buffer.from(text, "base64url").toString()));
    return { topic, direction, ranges: new Map(left.map(([partition, start, end]) => [partition, { start, end }])) };
  } catch {
    return undefined;
  }
}
