import { groupBy } from "@/lib/collections/lists";
import { whoOf } from "@/lib/policy/analysis/principals";
import type { RequestableRole } from "@/lib/policy/requestable";
import { type Subject, subjectKey } from "@/lib/policy/subject";
import { quote } from "@/lib/policy/vocabulary";
import { formatDuration } from "@/lib/text/duration";
import type { SafeguardChange, SafeguardComparison } from "./change";

const MAX_SUBJECTS_NAMED = 10;

/**
 * Finds the terms on which a role can be requested under only one of the policies: by someone else, for longer, with
 * fewer approvals, or with another approver. It yields for every entry, if only undefined, so that the caller can pause.
 */
export function* changedRequestableRoles({
  before,
  after,
}: SafeguardComparison): Generator<SafeguardChange | undefined> {
  for (const [effect, can, entries, others] of [
    ["loosens", "can", after.requestableRoles, before.requestableRoles],
    ["tightens", "can no longer", before.requestableRoles, after.requestableRoles],
  ] as const) {
    const othersByRole = groupBy(others, ({ roleName }) => roleName);
    for (const entry of entries) {
      const asEasy = (othersByRole.get(entry.roleName) ?? []).filter((other) => isAsEasy(other, entry));
      const covered = new Set(asEasy.flatMap(({ subjects }) => subjects.map(subjectKey)));
      const askers = entry.subjects.filter((subject) => !covered.has(subjectKey(subject)));
      const text = `The role ${quote(entry.roleName)} ${can} be requested by ${listOf(askers)} ${termsOf(entry)}.`;
      yield askers.length > 0 ? { kind: "request", effect, text } : undefined;
    }
  }
}

/** Whether every request that `entry` would grant, `other` would grant too if it came from one of its subjects. */
function isAsEasy(other: RequestableRole, entry: RequestableRole): boolean {
  if (other.maxDurationMs < entry.maxDurationMs || other.approvals > entry.approvals) return false;
  const approvers = new Set(other.approvers.map(subjectKey));
  return other.approvals === 0 || entry.approvers.every((approver) => approvers.has(subjectKey(approver)));
}

function termsOf({ maxDurationMs, approvals, approvers }: RequestableRole): string {
  const approval = `${approvals} approval${approvals === 1 ? "" : "s"} from ${listOf(approvers)}`;
  return `for up to ${formatDuration(maxDurationMs)}, with ${approvals === 0 ? "no approval" : approval}`;
}

function listOf(subjects: readonly Subject[]): string {
  const named = subjects.slice(0, MAX_SUBJECTS_NAMED).map((subject) => quote(whoOf(subject)));
  return named.join(", ") + (subjects.length > named.length ? ` and ${subjects.length - named.length} more` : "");
}
