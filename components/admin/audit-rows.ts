import type { Entry } from "./audit-labels";

/** By method and path, as entries have them: each operation's name, and whether it changes something. */
export type Operations = Record<string, { name: string; isChange: boolean }>;

export interface AuditRow {
  entry: Entry;
  /** "Pause connector". Absent for what is no operation, such as a sign-in. */
  did?: string;
  where?: string;
  facts: string;
}

/** Details that name what was acted on. */
const NAMES = ["connector", "subject"];

function didOf({ operation, event }: Entry, operations: Operations): string | undefined {
  const known = operations[operation ?? ""];
  if (!known) return operation;
  const words = known.name.replaceAll(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`).replace(/\bacl/, "ACL");
  return known.isChange && event === "read" ? `Preview: ${words}` : words.replace(/^./, (first) => first.toUpperCase());
}

function rowOf(entry: Entry, operations: Operations): AuditRow {
  const details = Object.entries(entry.details ?? {}).filter(([, value]) => String(value) !== "");
  const named = details.find(([name, value]) => NAMES.includes(name) && typeof value === "string");
  const facts = details
    .filter((each) => each !== named)
    .map(([name, value]) => `${name}: ${typeof value === "string" ? value : JSON.stringify(value)}`);
  return {
    entry,
    did: didOf(entry, operations),
    where: (named?.[1] as string | undefined) ?? entry.topic ?? entry.group ?? entry.cluster,
    facts: (entry.reason ?? facts.join(", ")).slice(0, 200),
  };
}

/** Of entries that are newest first. A change is logged twice; its start shows only if its result is not among them. */
export function auditRows(entries: Entry[], operations: Operations): AuditRow[] {
  const results = new Map<string, number>();
  return entries
    .map((entry) => rowOf(entry, operations))
    .filter(({ entry: { event, outcome, who, operation, cluster }, where }) => {
      if (event !== "write") return true;
      const change = JSON.stringify([who, operation, cluster, where]);
      const unmatched = results.get(change) ?? 0;
      if (outcome === "started" && unmatched === 0) return true;
      results.set(change, unmatched + (outcome === "started" ? -1 : 1));
      return outcome !== "started";
    });
}
