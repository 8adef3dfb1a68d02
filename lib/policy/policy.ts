import type { ApprovalRule } from "./approvals";
import type { Diagnostic, Place } from "./diagnostic";
import type { Identity, Provider } from "./identity";
import type { Mask } from "./masks";
import type { RequestableRole, RequestTerms } from "./requestable";
import type { OwnTopics } from "./own-topics";
import type { PolicyFile } from "./parse/tree";
import { BUILT_IN_ROLES, type Role } from "./role";
import { claimValuesOf, keysOfIdentity, keysOfSubject, type Subject } from "./subject";

export interface Binding {
  readonly roleName: string;
  readonly metadata: readonly { readonly key: string; readonly value: string }[];
  readonly subjects: readonly Subject[];
  /** From this time on, in epoch milliseconds, the binding gives nothing. */
  readonly expiresAt?: number;
  readonly place: Place;
}

/** What a requested role is narrowed to. With neither field, it is the whole role. */
export interface GrantScope {
  readonly topic?: string;
  readonly cluster?: string;
}

/** A role that someone holds for a while, because their request for it was approved. */
export interface Grant extends RequestTerms, GrantScope {
  readonly requestId: string;
  readonly asker: Exclude<Identity, { kind: "role" }>;
  readonly expiresAt: number;
  /** Set in the admin panel's copy of the policy, if its reader may not learn `topic`. See `withHiddenGrantTopics`. */
  readonly hidesTopic?: boolean;
}

/**
 * A role that someone holds. `via` is the role binding that gives them the role, and the subject (user, group or
 * service account) in that binding that matched. `via` is undefined for an identity of the kind `role`, such as an
 * anonymous visitor, which needs no binding.
 */
export interface RoleAssignment {
  readonly role: Role;
  /** With `grant`, the binding is in no file: it was made up to stand for the grant. */
  readonly via?: { readonly binding: Binding; readonly subject: Subject; readonly grant?: Grant };
  /** For a grant, the keys of those who may ask for the role. It counts only while its holder is one of them. */
  readonly onlyWhileAmong?: ReadonlySet<string>;
}

/**
 * The loaded roles, bindings and masks. A policy is immutable: a reload creates a new one. Its lookup tables are fields
 * of this object and not module-level caches, because Next.js bundles each route separately, and every bundle would
 * have its own copy of such a cache.
 */
export interface Policy extends OwnTopics {
  /** Every role by name, including the built-in ones. */
  readonly roles: ReadonlyMap<string, Role>;
  /** The bindings in the files, including those that have expired. */
  readonly bindings: readonly Binding[];
  readonly requestableRoles: readonly RequestableRole[];
  readonly approvalRules: readonly ApprovalRule[];
  /** The grants in force. `withGrants` adds them. */
  readonly grants: readonly Grant[];
  /** Set if there are grants. Read it with `withoutGrants`. */
  readonly beforeGrants?: Policy;
  /** When the next binding expires, or Infinity. From then on, use `policyAt` to get the policy in force. */
  readonly nextExpiry: number;
  readonly masks: readonly Mask[];
  /** The roles and bindings files that this policy was loaded from. What if starts from them. */
  readonly texts?: { readonly roles: readonly PolicyFile[]; readonly bindings?: PolicyFile };
  /** The warnings and notices that were reported when this policy was loaded. */
  readonly diagnostics: readonly Diagnostic[];
  /**
   * The roles that the bindings give to each user, group or service account. The map's keys come from `keysOfSubject`.
   */
  readonly assignmentsBySubject: ReadonlyMap<string, readonly RoleAssignment[]>;
  /** For each provider, the group names that some binding or requestable role mentions. */
  readonly claimGroups: ReadonlyMap<Provider, ReadonlySet<string>>;
}

/** What the files say. `roles` leaves out the built-in ones. */
type PolicyParts = Pick<Policy, "bindings" | "requestableRoles" | "approvalRules" | "masks" | "diagnostics"> & {
  readonly roles: readonly Role[];
};

export function createPolicy(parts: PolicyParts, now = Date.now()): Policy {
  const roles = new Map([...parts.roles, ...BUILT_IN_ROLES].map((role) => [role.name, role]));
  const claimGroups = new Map<Provider, Set<string>>();
  for (const { roleName, subjects } of mentionsOf(parts)) {
    if (!roles.has(roleName)) continue;
    for (const subject of subjects) {
      if (subject.kind !== "group") continue;
      const groups = claimGroups.get(subject.provider) ?? new Set();
      for (const value of claimValuesOf(subject.provider, subject.name)) groups.add(value);
      claimGroups.set(subject.provider, groups);
    }
  }
  return { ...parts, roles, claimGroups, grants: [], ...assignmentsAt(roles, parts.bindings, now) };
}

/** The policy without its grants, and without the roles of the bindings that have expired by this time. */
export function policyAt(policy: Policy, now: number): Policy {
  const bound = policy.beforeGrants ?? policy;
  return now < bound.nextExpiry ? bound : { ...bound, ...assignmentsAt(bound.roles, bound.bindings, now) };
}

function assignmentsAt(
  roles: Policy["roles"],
  bindings: readonly Binding[],
  now: number,
): Pick<Policy, "assignmentsBySubject" | "nextExpiry"> {
  const assignmentsBySubject = new Map<string, RoleAssignment[]>();
  let nextExpiry = Infinity;
  for (const binding of bindings) {
    const { roleName, expiresAt = Infinity } = binding;
    const role = roles.get(roleName);
    if (!role || now >= expiresAt) continue;
    nextExpiry = Math.min(nextExpiry, expiresAt);
    for (const subject of binding.subjects) {
      const assignment = { role, via: { binding, subject } };
      for (const key of keysOfSubject(subject)) {
        const assignments = assignmentsBySubject.get(key) ?? [];
        assignments.push(assignment);
        assignmentsBySubject.set(key, assignments);
      }
    }
  }
  return { assignmentsBySubject, nextExpiry };
}

/**
 * Every list of subjects in the policy, with the role that it is about. Expired bindings count, so that the groups that
 * a login cookie was checked for do not change with the time.
 */
export function mentionsOf({
  bindings,
  requestableRoles,
}: Pick<Policy, "bindings" | "requestableRoles">): Pick<Binding, "roleName" | "subjects">[] {
  return [
    ...bindings,
    ...requestableRoles.map(({ roleName, subjects, approvers }) => ({
      roleName,
      subjects: [...subjects, ...approvers],
    })),
  ];
}

/**
 * The groups of this provider that some binding or requestable role mentions. The login cookie records a user's
 * membership of these groups only, since other groups cannot give the user anything.
 */
export function claimGroupsOf(policy: Policy, provider: Provider): ReadonlySet<string> {
  return policy.claimGroups.get(provider) ?? new Set();
}

/**
 * The roles that an identity holds. A role can appear several times, once for each bound subject that matches the
 * identity: for example, once for the user's own name and once for a group of theirs.
 */
export function roleAssignmentsOf(policy: Policy, identity: Identity): RoleAssignment[] {
  if (identity.kind === "role") {
    const role = policy.roles.get(identity.name);
    return role ? [{ role }] : [];
  }
  const keys = keysOfIdentity(identity);
  return [...new Set(keys.flatMap((key) => policy.assignmentsBySubject.get(key) ?? []))].filter(
    ({ onlyWhileAmong }) => !onlyWhileAmong || keys.some((key) => onlyWhileAmong.has(key)),
  );
}

/** Why this policy cannot work without the state topic, or undefined if it can. */
export function policyNeedsState(policy: Policy): { place: Place; reason: string } | undefined {
  const [requestable] = policy.requestableRoles;
  if (requestable)
    return { place: requestable.place, reason: '"requestableRoles" keeps its requests in a Kafka topic' };
  const [rule] = policy.approvalRules;
  return rule && { place: rule.place, reason: '"approvals" keeps the changes that wait in a Kafka topic' };
}

/**
 * The name of the only cluster when the configuration has no `clusters` list. `tyto roles` assumes this cluster when
 * none is given.
 */
export const DEFAULT_CLUSTER_NAME = "default";
