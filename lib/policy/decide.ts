import { RESOURCE_OF } from "./actions";
import { type Restriction, restrictionOn } from "./own-topics";
import type { Identity } from "./identity";
import { type AccessRequest, type Obstacle, obstacleTo } from "./match";
import { type RoleAssignment, roleAssignmentsOf, type Policy } from "./policy";
import type { Permission } from "./role";
import type { Selector } from "./selector";

/**
 * Why someone may do something: the role binding and subject that give them a role, and the permission and `includes`
 * entry of that role that grant the action. Each of these carries its position in a policy file.
 */
export interface Evidence extends RoleAssignment {
  permission: Permission;
  /** The entry of `includes` that matched. Undefined if the permission has no `includes`, or if none matches. */
  includedBy?: Selector;
}

/**
 * A permission that the caller holds, and that is for the requested kind of resource (such as topics), but that does
 * not grant the request.
 */
export interface Miss extends Evidence {
  /** Why this permission does not grant the request. */
  reasons: (Obstacle | "action-not-listed")[];
  excludedBy?: Selector;
}

export type Decision =
  | { allowed: true; grants: Evidence[] }
  /** `misses` lists the few permissions that came closest to granting the request, closest first. */
  | { allowed: false; assignments: RoleAssignment[]; misses: Miss[]; restriction?: Restriction };

const MAX_MISSES = 5;
/**
 * A score for each reason why a permission can fail to grant a request. A permission's scores are added up, and the
 * explanation of a denial lists the permissions with the lowest totals first, since they came closest.
 */
const DISTANCE = { excluded: 2, "other-cluster": 3, "action-not-listed": 4, "not-included": 5 };

export function decide(policy: Policy, identity: Identity, request: AccessRequest): Decision {
  const assignments = roleAssignmentsOf(policy, identity);
  const checked = assignments.flatMap((assignment) =>
    assignment.role.permissions
      .filter(({ resource }) => resource === RESOURCE_OF[request.action])
      .map((permission) => checkPermission(assignment, permission, request)),
  );
  const grants = checked.filter(({ reasons }) => reasons.length === 0);
  if (grants.length > 0) {
    const canManage = (): boolean => decide(policy, identity, { action: "canManageKowl" }).allowed;
    const restriction = restrictionOn(policy, request, canManage);
    return restriction ? { allowed: false, assignments, misses: [], restriction } : { allowed: true, grants };
  }

  const distance = ({ reasons }: Miss): number => reasons.reduce((sum, reason) => sum + DISTANCE[reason], 0);
  const onePerPermission = [...new Map(checked.map((each) => [each.permission, each])).values()];
  return {
    allowed: false,
    assignments,
    misses: onePerPermission.sort((a, b) => distance(a) - distance(b)).slice(0, MAX_MISSES),
  };
}

function checkPermission(
  assignment: RoleAssignment,
  permission: Permission,
  { action, cluster, name }: AccessRequest,
): Miss {
  const obstacle = obstacleTo(permission, cluster, name);
  const reasons: Miss["reasons"] = obstacle ? [obstacle] : [];
  if (!permission.actions.has(action)) reasons.push("action-not-listed");
  if (name === undefined) return { ...assignment, permission, reasons };
  return {
    ...assignment,
    permission,
    reasons,
    includedBy: permission.includes?.find(name),
    excludedBy: permission.excludes?.find(name),
  };
}
