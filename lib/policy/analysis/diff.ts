import { without } from "@/lib/collections/lists";
import { accessFor } from "@/lib/policy/access";
import { type Action, hasNames, type Resource, RESOURCES } from "@/lib/policy/actions";
import { ownTopicNames } from "@/lib/policy/own-topics";
import { roleAssignmentsOf, type Policy } from "@/lib/policy/policy";
import { actionsOfPermission, type Role } from "@/lib/policy/role";
import type { SelectorList } from "@/lib/policy/selector";
import { type PersonIdentity, type Principal, principalsOf } from "./principals";
import { actionsIn, classesByRole, classifyNames, type NameClass, type Checkpoint } from "./name-classes";

export interface Comparison {
  before: Policy;
  after: Policy;
  cluster: string;
  names: Partial<Record<Resource, readonly string[]>>;
  /** Users whose groups are known, because they signed in or a directory lists them. */
  known: readonly PersonIdentity[];
}

export interface AccessChange {
  direction: "gains" | "loses";
  resource: Resource;
  actions: Action[];
  /** The topics, groups or Connect clusters affected. Empty for a resource without names, such as `cluster`. */
  names: string[];
}

/**
 * A set of principals (users, groups or service accounts) who all hold the same roles under the old policy, and also
 * the same roles under the new one. Their access is compared once for the whole set.
 */
interface Cohort {
  principals: Principal[];
  /** The identity of one of the principals. Any of them will do, since they hold the same roles. */
  identity: PersonIdentity;
  before: Role[];
  after: Role[];
}

export interface Difference {
  principals: Principal[];
  rolesGained: string[];
  rolesLost: string[];
  /**
   * The access that these principals gain or lose. Empty if their roles changed, but still grant the same actions on
   * all the topics and groups that were compared.
   */
  changes: AccessChange[];
}

/**
 * Compares two policies. Yields one `Difference` for each set of users, groups and service accounts whose roles were
 * added, removed or edited in the same way.
 */
export async function* comparePolicies(comparison: Comparison, checkpoint?: Checkpoint): AsyncGenerator<Difference> {
  const cohorts = await cohortsOf(comparison, checkpoint);
  const roles = new Set(cohorts.flatMap(({ before, after }) => [...before, ...after]));
  const ownTopics = ownTopicNames(comparison.before).filter((name) => comparison.names.topics?.includes(name));
  const classesByResource = new Map<Resource, Map<Role, NameClass[]>>();
  for (const resource of RESOURCES) {
    const given = hasNames(resource) ? (comparison.names[resource] ?? []) : [""];
    const names = resource === "topics" ? given.filter((name) => !ownTopics.includes(name)) : given;
    const classes = await classifyNames(roles, { resource, cluster: comparison.cluster, names }, checkpoint);
    classesByResource.set(resource, classesByRole(classes));
  }
  for (const cohort of cohorts) {
    await checkpoint?.();
    const [before, after] = [cohort.before.map(({ name }) => name), cohort.after.map(({ name }) => name)];
    yield {
      principals: cohort.principals,
      rolesGained: without(after, before),
      rolesLost: without(before, after),
      changes: [
        ...[...classesByResource].flatMap(([resource, classesOf]) => changesOn(resource, cohort, classesOf)),
        ...ownTopics.flatMap((name) => changesOnOwnTopic(name, cohort, comparison)),
      ],
    };
  }
}

export function changedRoles(before: Policy, after: Policy): Record<"added" | "removed" | "edited", string[]> {
  const [old, next] = [[...before.roles.keys()], [...after.roles.keys()]];
  const edited = old.filter(
    (name) => after.roles.has(name) && fingerprintOf(before.roles.get(name)) !== fingerprintOf(after.roles.get(name)),
  );
  return { added: without(next, old), removed: without(old, next), edited };
}

/**
 * Describes each masked record field that the policy `after` adds or removes, compared with `before`. If a mask was
 * edited, its old form is listed under `removed` and its new form under `added`.
 */
export function changedMasks(before: Policy, after: Policy): Record<"added" | "removed", string[]> {
  const list = (word: string, selectors?: SelectorList): string =>
    selectors ? ` ${word} ${selectors.selectors.map(({ text }) => text).join(", ") || "nothing"}` : "";
  const describe = ({ masks }: Policy): string[] =>
    masks.flatMap(({ fields, includes, excludes, clusters }) =>
      fields.map(({ text }) => text + list("on", includes) + list("except", excludes) + list("in clusters", clusters)),
    );
  const [old, next] = [describe(before), describe(after)];
  return { added: without(next, old), removed: without(old, next) };
}

/**
 * Serializes what a role grants, so that a change to its description, formatting or position does not count as an edit.
 */
function fingerprintOf(role: Role | undefined): string {
  const permissions = role?.permissions.map((permission) => [
    permission.resource,
    actionsOfPermission(permission),
    [permission.includes, permission.excludes, permission.clusters].map((list) =>
      list?.selectors.map(({ text }) => text),
    ),
  ]);
  return JSON.stringify(permissions);
}

async function cohortsOf({ before, after, known }: Comparison, checkpoint?: Checkpoint): Promise<Cohort[]> {
  const edited = new Set(changedRoles(before, after).edited);
  // A role that was not edited exists as a separate object in each policy. Always use the object from the policy
  // `before`, so that `===` tells whether two roles are the same.
  const shared = (role: Role): Role => (edited.has(role.name) ? role : (before.roles.get(role.name) ?? role));
  const rolesIn = (policy: Policy, { identity }: Principal): Role[] =>
    [...new Set(roleAssignmentsOf(policy, identity).map(({ role }) => shared(role)))].sort((a, b) =>
      a.name < b.name ? -1 : 1,
    );

  const cohorts = new Map<string, Cohort>();
  for (const principal of principalsOf([before, after], known)) {
    await checkpoint?.();
    const [old, next] = [rolesIn(before, principal), rolesIn(after, principal)];
    if (old.length === next.length && old.every((role, index) => role === next[index])) continue;
    const key = JSON.stringify([old, next].map((roles) => roles.map(({ name }) => name)));
    const cohort = cohorts.get(key) ?? { principals: [], identity: principal.identity, before: old, after: next };
    cohort.principals.push(principal);
    cohorts.set(key, cohort);
  }
  return [...cohorts.values()];
}

function changesOn(resource: Resource, { before, after }: Cohort, classesOf: Map<Role, NameClass[]>): AccessChange[] {
  const differing = [...without(before, after), ...without(after, before)];
  const changes = new Map<string, AccessChange>();
  for (const { names, grants } of new Set(differing.flatMap((role) => classesOf.get(role) ?? []))) {
    const actionBits = (roles: Role[]): number => roles.reduce((bits, role) => bits | (grants.get(role) ?? 0), 0);
    const note = (direction: AccessChange["direction"], bits: number): void => {
      if (bits === 0) return;
      const key = `${direction} ${bits}`;
      const change = changes.get(key) ?? {
        direction,
        resource,
        actions: actionsIn(resource, bits),
        names: [],
      };
      if (hasNames(resource)) for (const name of names) change.names.push(name);
      changes.set(key, change);
    };
    note("gains", actionBits(after) & ~actionBits(before));
    note("loses", actionBits(before) & ~actionBits(after));
  }
  return [...changes.values()].sort((a, b) => a.direction.localeCompare(b.direction, "en"));
}

/**
 * Compares access to the audit topic or the state topic. For other topics, each role is examined alone. That does not
 * work here: reading these two also needs the action `canManageKowl`, which may come from a different role.
 */
function changesOnOwnTopic(name: string, { identity }: Cohort, { before, after, cluster }: Comparison): AccessChange[] {
  const held = (policy: Policy): readonly Action[] => accessFor(policy, identity).actionsOn("topics", cluster, name);
  const changes: AccessChange[] = [
    { direction: "gains", resource: "topics", actions: without(held(after), held(before)), names: [name] },
    { direction: "loses", resource: "topics", actions: without(held(before), held(after)), names: [name] },
  ];
  return changes.filter(({ actions }) => actions.length > 0);
}
