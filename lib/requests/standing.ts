import type { Directories } from "@/lib/auth/directory/directories";
import type { People } from "@/lib/auth/people/people";
import type { Policy } from "@/lib/policy/policy";
import { whyNotAllowed } from "@/lib/policy/requestable";
import { subjectKey } from "@/lib/policy/subject";
import type { AnyRequest, Asker, RoleRequest } from "./request";

/** How long a new policy may take to reach every replica. */
export const POLICY_SPREAD_MS = 5 * 60_000;

export interface Membership {
  people: Pick<People, "find">;
  directories: Pick<Directories, "usesDirectory" | "stateOf">;
}

/** The asker with the groups that they have today, as far as Tyto knows. */
export function askerWithTodaysGroups({ asker }: AnyRequest, { people }: Pick<Membership, "people">): Asker {
  if (asker.kind !== "user") return asker;
  return { ...asker, groups: people.find(asker.provider, asker.name)?.groups ?? asker.groups };
}

/**
 * Why a request for a role, or its grant, must end for good. A replica that knows less than the one that took the
 * request only stops honouring the grant. Otherwise an old policy or an old list of members could end a valid one.
 */
export function whyItMustEnd(
  request: RoleRequest,
  { policy, loadedAt, now }: { policy: Policy; loadedAt: number; now: number },
  membership: Membership,
): string | undefined {
  const reason = whyNotAllowed(policy.requestableRoles, {
    ...request,
    asker: askerWithTodaysGroups(request, membership),
  });
  if (!reason) return undefined;
  const isPolicyTheCause = whyNotAllowed(policy.requestableRoles, request) !== undefined;
  if (!isPolicyTheCause) return hasFreshMembers(request, policy, membership) ? reason : undefined;
  const mayBeOldPolicy = loadedAt < request.askedAt && now < request.askedAt + POLICY_SPREAD_MS;
  return mayBeOldPolicy ? undefined : reason;
}

/** Whether each synced group that may ask for the role has been listed since the request was made. */
function hasFreshMembers({ asker, roleName, askedAt }: RoleRequest, policy: Policy, membership: Membership): boolean {
  const { directories } = membership;
  if (asker.kind !== "user" || !directories.usesDirectory(asker.provider)) return true;
  return policy.requestableRoles
    .flatMap((entry) => (entry.roleName === roleName ? entry.subjects : []))
    .filter((subject) => subject.kind === "group" && subject.provider === asker.provider)
    .map((group) => directories.stateOf(subjectKey(group)))
    .every((sync) => sync?.grants && (sync.syncedAt ?? 0) > askedAt);
}
