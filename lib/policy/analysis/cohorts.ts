import { compareText, isSameList, without } from "@/lib/collections/lists";
import { mentionsOf, type Policy, roleAssignmentsOf } from "@/lib/policy/policy";
import { describeRule } from "@/lib/policy/record-rules";
import { isAmongSubjects } from "@/lib/policy/requestable";
import { actionsOfPermission, type Permission, type Role } from "@/lib/policy/role";
import type { Checkpoint } from "./name-classes";
import { type PersonIdentity, type Principal, principalsOf } from "./principals";

/** When, or on what condition, a difference between two policies holds. */
export interface Circumstances {
  /** Set if the difference begins only when a binding expires, in epoch milliseconds. */
  from?: number;
  /** Set if the difference ends when a binding expires. */
  until?: number;
  /** True if the difference is in the roles that can be requested, and not in those that bindings give. */
  onRequest: boolean;
}

/**
 * A set of principals (users, groups or service accounts) who all hold the same roles under the old policy, and also
 * the same roles under the new one. Their access is compared once for the whole set.
 */
export interface Cohort extends Holding {
  principals: Principal[];
}

interface Holding {
  circumstances: Circumstances;
  before: Role[];
  after: Role[];
  rolesGained: string[];
  rolesLost: string[];
}

export function changedRoles(before: Policy, after: Policy): Record<"added" | "removed" | "edited", string[]> {
  const [old, next] = [[...before.roles.keys()], [...after.roles.keys()]];
  const contentOf = ({ roles }: Policy, name: string): string | undefined =>
    roles.get(name)?.permissions.map(fingerprintOfPermission).join();
  const edited = old.filter((name) => after.roles.has(name) && contentOf(before, name) !== contentOf(after, name));
  return { added: without(next, old), removed: without(old, next), edited };
}

/** Serializes what a permission grants, so that a change to its formatting or position does not count as an edit. */
export function fingerprintOfPermission(permission: Permission): string {
  const { resource, includes, excludes, clusters, records } = permission;
  return JSON.stringify([
    resource,
    actionsOfPermission(permission),
    [includes, excludes, clusters].map((list) => list?.selectors.map(({ text }) => text)),
    records && describeRule(records),
  ]);
}

/** Groups everyone whose roles differ between the policies, at `now` or at any later time. */
export async function cohortsOf(
  { before, after, known }: { before: Policy; after: Policy; known: readonly PersonIdentity[] },
  now: number,
  checkpoint?: Checkpoint,
): Promise<Cohort[]> {
  const edited = new Set(changedRoles(before, after).edited);
  // A role that was not edited exists as a separate object in each policy. Always use the object from the policy
  // `before`, so that `===` tells whether two roles are the same.
  const normalize = (roles: readonly Role[]): Role[] =>
    [...new Set(roles.map((role) => (edited.has(role.name) ? role : (before.roles.get(role.name) ?? role))))].sort(
      (a, b) => compareText(a.name, b.name),
    );

  function holdingsOf(identity: PersonIdentity): Holding[] {
    const termsIn = (policy: Policy): { role: Role; end: number }[] =>
      roleAssignmentsOf(policy, identity).map(({ role, via }) => ({ role, end: via?.binding.expiresAt ?? Infinity }));
    const [old, next] = [termsIn(before), termsIn(after)];
    const heldAt = (terms: typeof old, time: number): Role[] =>
      normalize(terms.filter(({ end }) => end > time).map(({ role }) => role));
    // A temporary role can hide a change until it expires, so each period between two expiries is compared.
    const expiries = [...old, ...next].map(({ end }) => end).filter((end) => end > now && end < Infinity);
    const periods: Holding[] = [];
    for (const from of [undefined, ...new Set(expiries.sort((a, b) => a - b))]) {
      const period = holdingOf(heldAt(old, from ?? now), heldAt(next, from ?? now), { from, onRequest: false });
      const last = periods.at(-1);
      if (last && isSameList(last.before, period.before) && isSameList(last.after, period.after)) continue;
      if (last) last.circumstances.until = from;
      periods.push(period);
    }

    const requestableIn = ({ requestableRoles, roles }: Policy): Role[] =>
      normalize(
        requestableRoles.flatMap(({ roleName, subjects }) =>
          isAmongSubjects(subjects, identity) ? (roles.get(roleName) ?? []) : [],
        ),
      );
    // Being able to ask for what one holds for good anyway is no gain.
    const asked = holdingOf(requestableIn(before), requestableIn(after), { onRequest: true });
    const lasting = periods.at(-1)?.after ?? [];
    const onRequest = {
      ...asked,
      before: normalize([...lasting, ...asked.before]),
      after: normalize([...lasting, ...asked.after]),
    };
    return [...periods, onRequest].filter((holding) => !isSameList(holding.before, holding.after));
  }

  // The two versions of an edited role have the same name.
  const idOf = (role: Role): [string, boolean] => [role.name, role === before.roles.get(role.name)];
  const cohorts = new Map<string, Cohort>();
  const mentions = [before, after].map((policy) => ({ bindings: mentionsOf(policy) }));
  for (const principal of principalsOf(mentions, known)) {
    await checkpoint?.();
    for (const holding of holdingsOf(principal.identity)) {
      const key = JSON.stringify({ ...holding, before: holding.before.map(idOf), after: holding.after.map(idOf) });
      const cohort = cohorts.get(key) ?? { ...holding, principals: [] };
      cohort.principals.push(principal);
      cohorts.set(key, cohort);
    }
  }
  return [...cohorts.values()];
}

function holdingOf(before: Role[], after: Role[], circumstances: Circumstances): Holding {
  const [old, next] = [namesOf(before), namesOf(after)];
  return { circumstances, before, after, rolesGained: without(next, old), rolesLost: without(old, next) };
}

function namesOf(roles: readonly Role[]): string[] {
  return roles.map(({ name }) => name);
}
