import { without } from "@/lib/collections/lists";
import { type Action, hasNames, type Resource, RESOURCES } from "@/lib/policy/actions";
import { ownTopicNames } from "@/lib/policy/own-topics";
import type { Policy } from "@/lib/policy/policy";
import { accessWith } from "@/lib/policy/proofs/gains";
import type { ClusterChoice, Prover } from "@/lib/policy/proofs/prover";
import type { Role } from "@/lib/policy/role";
import type { SelectorList } from "@/lib/policy/selector";
import { type Circumstances, type Cohort, cohortsOf } from "./cohorts";
import { actionsIn, classesByRole, classifyNames, type NameClass, type Checkpoint } from "./name-classes";
import type { PersonIdentity, Principal } from "./principals";
import { createCohortProver, type Direction, type Proof } from "./proven-changes";

export interface Comparison extends ClusterChoice {
  /** Neither policy may have grants. */
  before: Policy;
  after: Policy;
  /** The names to try on `cluster`. Proofs cover all the others. */
  names: Partial<Record<Resource, readonly string[]>>;
  /** Users whose groups are known, because they signed in or a directory lists them. */
  known: readonly PersonIdentity[];
  prover: Prover;
}

export interface AccessChange {
  direction: Direction;
  resource: Resource;
  actions: Action[];
  /** The topics, groups or Connect clusters affected. Empty for a resource without names, such as `cluster`. */
  names: string[];
}

export interface Difference extends Circumstances, Proof {
  principals: Principal[];
  rolesGained: string[];
  rolesLost: string[];
  /** The actions that these principals gain or lose on the names that were tried. */
  changes: AccessChange[];
}

/**
 * Compares two policies. Yields one `Difference` for each set of users, groups and service accounts whose roles were
 * added, removed or edited in the same way.
 */
export async function* comparePolicies(comparison: Comparison, checkpoint?: Checkpoint): AsyncGenerator<Difference> {
  const cohorts = await cohortsOf(comparison, Date.now(), checkpoint);
  const roles = new Set(cohorts.flatMap(({ before, after }) => [...before, ...after]));
  const ownTopics = ownTopicNames(comparison.before).filter((name) => comparison.names.topics?.includes(name));
  const classesByResource = new Map<Resource, Map<Role, NameClass[]>>();
  for (const resource of RESOURCES) {
    const given = hasNames(resource) ? (comparison.names[resource] ?? []) : [""];
    const names = resource === "topics" ? given.filter((name) => !ownTopics.includes(name)) : given;
    const classes = await classifyNames(roles, { resource, cluster: comparison.cluster, names }, checkpoint);
    classesByResource.set(resource, classesByRole(classes));
  }
  const prove = createCohortProver(comparison.prover, comparison.before, comparison, checkpoint);
  for (const cohort of cohorts) {
    await checkpoint?.();
    const { principals, rolesGained, rolesLost, circumstances } = cohort;
    yield {
      principals,
      rolesGained,
      rolesLost,
      ...circumstances,
      ...(await prove(cohort)),
      changes: [
        ...[...classesByResource].flatMap(([resource, classesOf]) => changesOn(resource, cohort, classesOf)),
        ...ownTopics.flatMap((name) => changesOnOwnTopic(name, cohort, comparison)),
      ],
    };
  }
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
function changesOnOwnTopic(name: string, { before, after }: Cohort, comparison: Comparison): AccessChange[] {
  const held = (roles: readonly Role[]): readonly Action[] =>
    accessWith(
      comparison.before,
      roles.flatMap(({ permissions }) => permissions),
    ).actionsOn("topics", comparison.cluster, name);
  const changes: AccessChange[] = [
    { direction: "gains", resource: "topics", actions: without(held(after), held(before)), names: [name] },
    { direction: "loses", resource: "topics", actions: without(held(before), held(after)), names: [name] },
  ];
  return changes.filter(({ actions }) => actions.length > 0);
}
