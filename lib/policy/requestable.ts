import { formatDuration } from "@/lib/text/duration";
import type { Place } from "./diagnostic";
import type { Identity } from "./identity";
import { keysOfIdentity, keysOfSubject, type Subject } from "./subject";

export const MAX_GRANT_MS = 30 * 86_400_000;

/** One entry of `requestableRoles`: who may ask for a role, for how long, and who decides. */
export interface RequestableRole {
  readonly roleName: string;
  /** Who may ask. */
  readonly subjects: readonly Subject[];
  readonly approvers: readonly Subject[];
  /** How many different approvers must agree. With 0, the role is granted as soon as it is asked for. */
  readonly approvals: number;
  readonly maxDurationMs: number;
  readonly place: Place;
}

/** The facts about a request for a role that decide whether the policy allows it. */
export interface RequestTerms {
  readonly roleName: string;
  readonly asker: Identity;
  readonly durationMs: number;
  readonly approvalsNeeded: number;
}

/** Saves working out the keys again for each open request, each second. A list of subjects never changes. */
const keysBySubjects = new WeakMap<readonly Subject[], ReadonlySet<string>>();

export function isAmongSubjects(subjects: readonly Subject[], identity: Identity): boolean {
  if (identity.kind === "role") return false;
  const keys = keysBySubjects.get(subjects) ?? new Set(subjects.flatMap(keysOfSubject));
  keysBySubjects.set(subjects, keys);
  return keysOfIdentity(identity).some((key) => keys.has(key));
}

/** The entries that let this identity ask for the role. A role may have several, such as one for emergencies. */
export function entriesOpenTo(
  entries: readonly RequestableRole[],
  { roleName, asker }: Pick<RequestTerms, "roleName" | "asker">,
): RequestableRole[] {
  return entries.filter((entry) => entry.roleName === roleName && isAmongSubjects(entry.subjects, asker));
}

/** The entries that allow a request in full. Only their approvers may approve it. */
export function entriesAllowing(entries: readonly RequestableRole[], terms: RequestTerms): RequestableRole[] {
  return entriesOpenTo(entries, terms).filter(
    ({ maxDurationMs, approvals }) => terms.durationMs <= maxDurationMs && approvals <= terms.approvalsNeeded,
  );
}

/** Why these entries do not allow a request that was made earlier, or undefined if they do. */
export function whyNotAllowed(entries: readonly RequestableRole[], terms: RequestTerms): string | undefined {
  if (!entries.some(({ roleName }) => roleName === terms.roleName)) return "The role can no longer be asked for.";
  const open = entriesOpenTo(entries, terms);
  if (open.length === 0) return "The asker is no longer among those who may ask for the role.";
  const longest = Math.max(...open.map(({ maxDurationMs }) => maxDurationMs));
  if (terms.durationMs > longest) return `The role can no longer be held for more than ${formatDuration(longest)}.`;
  return entriesAllowing(open, terms).length === 0 ? "The role needs more approvals than it did." : undefined;
}
