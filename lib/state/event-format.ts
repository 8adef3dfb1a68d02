import { z } from "zod";
import type { StateEvent } from "./events";

const FORMAT_VERSION = 1;

const storedEventSchema = z.object({
  version: z.literal(FORMAT_VERSION),
  kind: z.string(),
  id: z.string(),
  at: z.number(),
  expiresAt: z.number(),
  data: z.unknown(),
});

export interface StoredEvent extends StateEvent<unknown> {
  readonly kind: string;
}

/** Returns the value of the event's record. docs/guides/shared-state.md describes the format. */
export function encodeEvent(kind: string, { id, at, expiresAt, data }: StateEvent<unknown>): Buffer {
  return Buffer.from(JSON.stringify({ version: FORMAT_VERSION, kind, id, at, expiresAt, data }));
}

/** Returns undefined for a value in any other format, such as one that a newer release wrote. */
export function decodeEvent(value: Buffer): StoredEvent | undefined {
  try {
    return storedEventSchema.safeParse(JSON.parse(value.toString())).data;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return undefined;
  }
}
