import type { Access } from "./access";
import { appliesOn, obstacleTo } from "./match";
import type { Grant, GrantScope, Policy, RoleAssignment } from "./policy";
import { entriesAllowing } from "./requestable";
import type { Permission, Role } from "./role";
import { exactSelector, selectorList } from "./selector";
import { keysOfIdentity, keysOfSubject, type Subject } from "./subject";

/**
 * Returns the policy with these grants in place of any that it had. Each grant becomes a binding of its role to its
 * asker. A grant that the policy's `requestableRoles` do not allow is left out.
 */
export function withGrants(policy: Policy, candidates: readonly Grant[]): Policy {
  const bound = withoutGrants(policy);
  const assignmentsBySubject = new Map(candidates.length > 0 ? bound.assignmentsBySubject : []);
  const grants: Grant[] = [];
  for (const grant of candidates) {
    const assignment = assignmentOf(bound, grant);
    if (!assignment) continue;
    grants.push(grant);
    for (const key of keysOfIdentity(grant.asker.kind === "user" ? { ...grant.asker, groups: [] } : grant.asker)) {
      assignmentsBySubject.set(key, [...(assignmentsBySubject.get(key) ?? []), assignment]);
    }
  }
  return grants.length === 0 ? bound : { ...bound, grants, assignmentsBySubject, beforeGrants: bound };
}

/** The policy in which everyone holds only what bindings give them. */
export function withoutGrants(policy: Policy): Policy {
  return policy.beforeGrants ?? policy;
}

/** The bindings that stand for the policy's grants. */
export function grantBindingsOf(policy: Policy): NonNullable<RoleAssignment["via"]>[] {
  return policy.grants.flatMap((grant) => assignmentOf(policy, grant)?.via ?? []);
}

/** No topic can have this name. */
const HIDDEN_TOPIC = "(hidden topic)";

/**
 * The policy as the admin panel shows it. The Requests page hides a request's topic from a reader who may not see that
 * topic, so the permissions of its grant must not spell it out either. They do for `typedName`, which the reader knows
 * already, so that a question about that topic gets the right answer.
 */
export function withHiddenGrantTopics(policy: Policy, reader: Access, typedName: unknown): Policy {
  const isHidden = ({ topic, cluster }: Grant): boolean =>
    topic !== undefined && topic !== typedName && !reader.can({ action: "seeTopic", cluster, name: topic });
  if (!policy.grants.some(isHidden)) return policy;
  return withGrants(
    policy,
    policy.grants.map((grant) => ({ ...grant, hidesTopic: isHidden(grant) })),
  );
}

function assignmentOf({ roles, requestableRoles }: Policy, grant: Grant): RoleAssignment | undefined {
  const role = roles.get(grant.roleName);
  const entries = entriesAllowing(requestableRoles, grant);
  const place = entries[0]?.place;
  if (!role || !place) return undefined;
  const { asker, roleName, requestId, expiresAt } = grant;
  const subject: Subject =
    asker.kind === "user"
      ? { kind: asker.kind, provider: asker.provider, name: asker.name, place }
      : { kind: asker.kind, name: asker.name, place };
  const metadata = [{ key: "name", value: `Granted by request ${requestId}` }];
  return {
    role: narrowRole(role, grant, grant.hidesTopic ? HIDDEN_TOPIC : undefined),
    via: { binding: { roleName, metadata, subjects: [subject], expiresAt, place }, subject, grant },
    onlyWhileAmong: new Set(entries.flatMap(({ subjects }) => subjects.flatMap(keysOfSubject))),
  };
}

/**
 * The part of a role that concerns one topic, one cluster, or one topic on one cluster. For a topic, that leaves out
 * every permission on another resource. For a cluster, it leaves out the admin panel, which spans all clusters.
 */
export function narrowRole(role: Role, scope: GrantScope, topicShownAs?: string): Role {
  if (scope.topic === undefined && scope.cluster === undefined) return role;
  return {
    ...role,
    permissions: role.permissions.flatMap((permission) => narrowPermission(permission, scope, topicShownAs) ?? []),
  };
}

const NOWHERE = { file: "request", line: 1, column: 1 };

function narrowPermission(
  permission: Permission,
  { topic, cluster }: GrantScope,
  topicShownAs?: string,
): Permission | undefined {
  const only = (name: string): Permission["includes"] =>
    selectorList([exactSelector(name, permission.place ?? NOWHERE)]);
  let narrowed = permission;
  if (cluster !== undefined) {
    if (permission.resource === "application" || !appliesOn(permission, cluster)) return undefined;
    narrowed = { ...narrowed, clusters: only(cluster) };
  }
  if (topic !== undefined) {
    if (permission.resource !== "topics") return undefined;
    if (obstacleTo({ ...permission, clusters: undefined }, undefined, topic)) return undefined;
    narrowed = { ...narrowed, includes: only(topicShownAs ?? topic), excludes: undefined };
  }
  return narrowed;
}
