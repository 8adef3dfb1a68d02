// How an open tab stays fresh. A page carries a list of the reads that it was rendered from, each with a fingerprint of
// its answer. Every few seconds the tab sends that list back. The server repeats the reads as the same caller, and the
// page is rendered again only if a fingerprint differs. The server remembers nothing about a tab, so any replica can
// answer.
import { z } from "zod";

/** Not part of the public API: only Tyto's own pages use it. */
export const TAB_CHECK_PATH = "/api/tab-check";
const MAX_READS = 8;

const pageReadSchema = z.object({
  /** The `path` that the operation declares, such as `/clusters/{cluster}/topics`. */
  path: z.string(),
  input: z.record(z.string(), z.unknown()),
  ok: z.boolean(),
  fingerprint: z.string(),
});
export type PageRead = z.infer<typeof pageReadSchema>;

export const tabCheckSchema = z.object({
  reads: z.array(pageReadSchema).max(MAX_READS),
  /** For how long the tab has shown this rendering of its page. The tabs that have waited longest refresh first. */
  shownForMs: z.number(),
});
export type TabCheck = z.infer<typeof tabCheckSchema>;

export type TabVerdict =
  /** The page is what a refresh would show. `ageMs` is how long ago its oldest data was last read from Kafka. */
  | { state: "current"; ageMs: number }
  | { state: "refresh" }
  /** The page is out of date, but so are too many others. The tab keeps it, and asks again at its next check. */
  | { state: "wait" };
