import { type Action, actionsOf, type Resource, RESOURCE_OF } from "./actions";
import { restrictionOn } from "./own-topics";
import { indexPermissions } from "./permission-index";
import type { Identity } from "./identity";
import { type AccessRequest, appliesOn, couldGrant, obstacleTo } from "./match";
import { roleAssignmentsOf, type Policy } from "./policy";
import { type RecordScope, recordScopeOf } from "./record-rules";
import type { Permission } from "./role";

/**
 * What one identity (a user or a service account, for example) may do. Its methods give the same answers as the
 * function `decide`, but do not work out the reasons, which makes them fast enough to filter long lists.
 */
export interface Access {
  can(request: AccessRequest): boolean;
  /** The actions allowed on one topic, group or other resource, in the order of `CATALOGUE`. */
  actionsOn(resource: Resource, cluster: string, name?: string): readonly Action[];
  /** Which of a topic's records may be read. Without `viewMessages` on the topic, it is an empty list of rules. */
  recordScopeOn(cluster: string, topic: string): RecordScope;
  /**
   * Whether the identity has a permission that could grant something on this cluster. A permission on the `application`
   * resource (the admin panel) does not count.
   */
  reaches(cluster: string): boolean;
  readonly hasAnyPermission: boolean;
  /**
   * All the permissions that the identity holds. Under one policy they alone decide every answer above, and cached lists
   * are shared on that basis. So anything else that grants access must be added to this list.
   */
  readonly permissions: readonly Permission[];
}

/**
 * Returns the permissions that apply to the topic, group or other resource with this name on this cluster, whichever
 * actions they allow.
 */
type PermissionLookup = (cluster: string | undefined, name: string | undefined) => readonly Permission[];

export function accessFor(policy: Policy, identity: Identity): Access {
  const roles = [...new Set(roleAssignmentsOf(policy, identity).map(({ role }) => role))];
  const permissions = roles.flatMap((role) => role.permissions);
  const lookups: Partial<Record<Resource, PermissionLookup>> = {};
  const lookupFor = (resource: Resource): PermissionLookup =>
    (lookups[resource] ??= createLookup(permissions.filter((permission) => permission.resource === resource)));

  const canManage = (): boolean => can({ action: "canManageKowl" });
  const isRestricted = (request: AccessRequest): boolean => !!restrictionOn(policy, request, canManage);
  const can = (request: AccessRequest): boolean =>
    grants(lookupFor(RESOURCE_OF[request.action])(request.cluster, request.name), request.action) &&
    !isRestricted(request);

  return {
    can,
    actionsOn(resource, cluster, name) {
      const covering = lookupFor(resource)(cluster, name);
      if (covering.length === 0) return [];
      return actionsOf(resource).filter(
        (action) => grants(covering, action) && !isRestricted({ action, cluster, name }),
      );
    },
    recordScopeOn(cluster, topic) {
      if (!can({ action: "viewMessages", cluster, name: topic })) return [];
      return recordScopeOf(lookupFor("topics")(cluster, topic).filter(({ actions }) => actions.has("viewMessages")));
    },
    reaches: (cluster) =>
      permissions.some(
        (permission) =>
          permission.resource !== "application" && appliesOn(permission, cluster) && couldGrant(permission),
      ),
    hasAnyPermission: permissions.some(couldGrant),
    permissions,
  };
}

function grants(covering: readonly Permission[], action: Action): boolean {
  for (const permission of covering) if (permission.actions.has(action)) return true;
  return false;
}

/**
 * Builds the function that finds which of these permissions apply to a name. All the permissions are for one kind of
 * resource, such as topics. The function caches only its last result, because a list page checks several actions on one
 * topic or group before it moves to the next.
 */
function createLookup(permissions: readonly Permission[]): PermissionLookup {
  const candidatesFor = indexPermissions(permissions);
  let lastCluster: string | undefined;
  let lastName: string | undefined;
  let covering: readonly Permission[] | undefined;
  return (cluster, name) => {
    if (!covering || name !== lastName || cluster !== lastCluster) {
      covering = candidatesFor(name ?? "").filter((permission) => !obstacleTo(permission, cluster, name));
      lastCluster = cluster;
      lastName = name;
    }
    return covering;
  };
}
