import { z } from "zod";

export const AUDIT_EVENTS = ["login", "logout", "denial", "read", "export", "write", "reload"] as const;
export const AUDIT_OUTCOMES = ["success", "denied", "failure", "started"] as const;

/** How far entries may stand out of order in a sink: replicas write at once, retry, and differ in their clocks. */
export const MAX_DISORDER_MS = 60_000;

/** One line of the audit log. Stored lines must stay readable: add fields, and never change or remove one. */
export const auditEntrySchema = z.object({
  audit: z.literal(1).describe("The format's version. It also tells these lines from log lines on standard output."),
  time: z.string(),
  event: z.enum(AUDIT_EVENTS),
  outcome: z.enum(AUDIT_OUTCOMES).describe("A write has a `started` line, and then one with its result."),
  who: z.object({ kind: z.string(), provider: z.string().optional(), name: z.string() }).optional(),
  operation: z.string().optional(),
  action: z.string().optional().describe("The action that was needed."),
  role: z.string().optional().describe("A role that granted it."),
  cluster: z.string().optional(),
  topic: z.string().optional(),
  group: z.string().optional(),
  details: z.record(z.string(), z.unknown()).optional(),
  reason: z.string().optional(),
});
export type AuditEntry = z.infer<typeof auditEntrySchema>;

/** Undefined for a line that is not an entry, such as one that a crash cut short. */
export function parseEntry(line: string): AuditEntry | undefined {
  try {
    return auditEntrySchema.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
}

export interface AuditSink {
  /** For the operator: "the file", say. */
  readonly name: string;
  /** Resolves once the lines are stored. */
  write(lines: readonly string[]): Promise<void>;
  /**
   * Newest first, from about that time back; null stands for a damaged stretch. A search that it needs counts against
   * `owner`'s limit.
   */
  readBack?(before: number, signal: AbortSignal, owner: string): AsyncIterable<string | null> | Iterable<string>;
}
