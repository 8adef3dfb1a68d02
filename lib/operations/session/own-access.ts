import { ruleView } from "@/lib/operations/common/record-rules";
import { hasNames } from "@/lib/policy/actions";
import { appliesOn, couldGrant } from "@/lib/policy/match";
import type { Grant } from "@/lib/policy/policy";
import { actionsOfPermission, type Permission, type Role } from "@/lib/policy/role";
import type { OwnGrant, OwnPermission } from "./me.schemas";

/** Describes a role to someone who holds it, asks for it or approves it. `clusters` are the configured ones. */
export function ownPermissionsOf({ permissions }: Role, clusters: string[]): OwnPermission[] {
  return permissions
    .filter(couldGrant)
    .map((permission) => ownPermission(permission, clusters))
    .filter((permission) => permission.clusters?.length !== 0);
}

export function ownGrant({ requestId, roleName, topic, cluster, expiresAt }: Grant): OwnGrant {
  return { requestId, roleName, topic: topic ?? null, cluster: cluster ?? null, expiresAt };
}

/**
 * Describes one permission of one of the caller's roles. The permission's `excludes` list names exactly the topics or
 * groups that the caller may not see, so the response says only whether that list has any entries.
 */
function ownPermission(permission: Permission, clusters: string[]): OwnPermission {
  const { resource, includes, excludes } = permission;
  const shown = includes?.selectors.filter(({ kind, text }) => kind !== "exact" || !excludes?.find(text));
  return {
    resource,
    hasNames: hasNames(resource),
    actions: actionsOfPermission(permission),
    includes: shown?.map(({ text }) => text) ?? null,
    hasExceptions: Boolean(excludes?.selectors.length),
    clusters: permission.clusters ? clusters.filter((cluster) => appliesOn(permission, cluster)) : null,
    ...ruleView(permission),
  };
}
