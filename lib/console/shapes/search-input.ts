import { z } from "zod";
import { topicFields } from "./common";

const MAX_ROWS = 10_000;
const MAX_OFFSET = 2n ** 63n - 2n;
const LATEST_DATE = 8.64e15;

export const offsetField = z
  .union([z.string().regex(/^\d{1,19}$/), z.number().int().min(0)], "must be a whole number, 0 or more")
  .transform((offset) => BigInt(offset))
  .refine((offset) => offset <= MAX_OFFSET, "is larger than any offset");

const POSITION = "{ offset } with a whole number, or { timestamp } in epoch milliseconds";
const positions = [
  z.strictObject({ offset: offsetField }),
  z.strictObject({ timestamp: z.number().int().min(0).max(LATEST_DATE) }),
] as const;

/** Unknown fields are refused: a misspelt one would silently widen the search. */
export const searchInputSchema = z.strictObject({
  ...topicFields,
  from: z
    .union([z.enum(["newest", "oldest"]), ...positions], `must be "newest", "oldest", ${POSITION}`)
    .default("newest"),
  until: z.union(positions, `must be ${POSITION}`).optional().describe("Where the read ends; it is included."),
  direction: z.enum(["forward", "backward"]).optional().describe("From an offset or a time; forward by default."),
  limit: z.number().int().min(1).max(MAX_ROWS).default(50),
  partitions: z.array(z.number().int().min(0)).min(1, "must name a partition; leave it out for all").optional(),
  uncommitted: z.boolean().default(false).describe("Include aborted and open transactions, flagged."),
  cursor: z.string().nullish().describe("From the last line of the page before."),
});
export type SearchInput = z.output<typeof searchInputSchema>;
