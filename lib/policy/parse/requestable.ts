import { DURATION_RULE, formatDuration, parseDuration } from "@/lib/text/duration";
import { MAX_GRANT_MS, type RequestableRole } from "../requestable";
import { type Subject, subjectKey } from "../subject";
import { quote } from "../vocabulary";
import { type KnownRoles, readRoleName } from "./bindings";
import { readFields, readList, readSection, readText } from "./fields";
import type { Report } from "./report";
import { readSubject } from "./subjects";
import type { YamlNode } from "./tree";

const ENTRY = {
  what: "a requestable role",
  required: ["roleName", "subjects"],
  optional: ["approvers", "approvals", "maxDuration"],
} as const;
export const MAX_APPROVALS = 10;
const DEFAULT_MAX_DURATION_MS = 3_600_000;

export function readRequestableRoles(
  documents: readonly YamlNode[],
  roles: KnownRoles,
  report: Report,
): RequestableRole[] {
  return readSection(documents, "requestableRoles", report).flatMap((tree) => readEntry(tree, roles, report) ?? []);
}

function readEntry(tree: YamlNode, roles: KnownRoles, report: Report): RequestableRole | undefined {
  const fields = readFields(tree, ENTRY, report);
  if (!fields) return undefined;
  const readSubjects = (key: "subjects" | "approvers"): Subject[] =>
    readList(fields[key], key, report)?.flatMap((item) => readSubject(item, report) ?? []) ?? [];
  const roleName = readRoleName(fields.roleName, roles, report);
  const subjects = readSubjects("subjects");
  const approvers = readSubjects("approvers");
  const approvals = fields.approvals ? readApprovals(fields.approvals, report) : 1;
  const maxDurationMs = fields.maxDuration ? readMaxDuration(fields.maxDuration, report) : DEFAULT_MAX_DURATION_MS;
  if (roleName === undefined || approvals === undefined || maxDurationMs === undefined) return undefined;

  const entry = { roleName, subjects, approvers, approvals, maxDurationMs, place: tree.place };
  for (const { kind, place } of approvers) {
    if (kind === "serviceAccount") report.error(place, "Only a signed-in person approves, never a service account.");
  }
  const namesNoApprover =
    !fields.approvers || (fields.approvers.kind === "list" && fields.approvers.items.length === 0);
  if (approvals === 0) {
    report.warning(
      fields.approvals?.place ?? tree.place,
      `With "approvals: 0", whoever may ask for ${quote(roleName)} gets it at once. Keep this for emergencies.`,
    );
  } else if (namesNoApprover) {
    report.error(tree.place, 'No one could approve this. List its "approvers".');
  } else if (approvers.length > 0) {
    warnOfTooFewApprovers(entry, report);
  }
  return entry;
}

function readApprovals(tree: YamlNode, report: Report): number | undefined {
  const written = readText(tree, '"approvals"', report);
  if (!written) return undefined;
  if (/^\d+$/.test(written.text) && Number(written.text) <= MAX_APPROVALS) return Number(written.text);
  return report.error(written.place, `"approvals" must be a whole number from 0 to ${MAX_APPROVALS}.`);
}

function readMaxDuration(tree: YamlNode, report: Report): number | undefined {
  const text = readText(tree, '"maxDuration"', report)?.text;
  if (text === undefined) return undefined;
  const seconds = parseDuration(text);
  if (seconds === undefined)
    return report.error(tree.place, `"maxDuration" must be ${DURATION_RULE}, not ${quote(text)}.`);
  if (Number.isInteger(seconds) && seconds >= 1 && seconds * 1000 <= MAX_GRANT_MS) return seconds * 1000;
  return report.error(tree.place, `"maxDuration" must be whole seconds, from 1s to ${formatDuration(MAX_GRANT_MS)}.`);
}

/** An approver must use the asker's provider, and cannot be the asker. A group may have any number of members. */
function warnOfTooFewApprovers({ subjects, approvers, approvals }: RequestableRole, report: Report): void {
  for (const subject of subjects) {
    if (subject.kind === "serviceAccount") {
      report.warning(subject.place, "An approver who holds this account's token could approve their own request.");
      continue;
    }
    const { provider } = subject;
    const usable = approvers.filter((approver) => approver.kind !== "serviceAccount" && approver.provider === provider);
    if (usable.some(({ kind }) => kind === "group")) continue;
    const others = new Set(usable.map(subjectKey));
    others.delete(subjectKey(subject));
    if (others.size >= approvals) continue;
    report.warning(
      subject.place,
      `A request from here can never be approved: it needs ${approvals} of the approvers, who must sign in with ${provider} too and cannot be the asker.`,
    );
  }
}
