import { type Action, CATALOGUE, hasNames, RESOURCE_OF, RESOURCES } from "./actions";
import type { Place } from "./diagnostic";
import type { AccessRequest } from "./match";
import type { SelectorList } from "./selector";

/** One entry of `approvals`: the changes that wait until a second person has approved them. */
export interface ApprovalRule {
  readonly actions: ReadonlySet<Action>;
  /** If this is undefined, the rule covers every name. */
  readonly includes?: SelectorList;
  readonly excludes?: SelectorList;
  /** If this is undefined, the rule applies on every cluster. */
  readonly clusters?: SelectorList;
  readonly place: Place;
}

/**
 * The actions that change something on a cluster, which are the only ones that a rule can guard. `revokeAccess` is not
 * among them, because ending someone's access must never wait.
 */
export const GUARDABLE_ACTIONS: readonly Action[] = RESOURCES.filter((resource) => resource !== "application")
  .flatMap((resource): Action[] => [...CATALOGUE[resource].edit, ...CATALOGUE[resource].admin])
  .filter((action) => action !== "viewUnmasked");

/**
 * Whether a rule's `includes` and `excludes` narrow it for this action. Roles grant `reassignPartitions` on a whole
 * cluster, but a reassignment moves the partitions of named topics, and a rule matches those names.
 */
export function isGuardedByName(action: Action): boolean {
  return hasNames(RESOURCE_OF[action]) || action === "reassignPartitions";
}

/**
 * The first rule that makes this use of an action wait for a second person. A request without a name or a cluster could
 * be about any, so the rule's selectors for it are not consulted.
 */
export function approvalRuleFor(
  rules: readonly ApprovalRule[],
  { action, cluster, name }: AccessRequest,
): ApprovalRule | undefined {
  return rules.find(({ actions, includes, excludes, clusters }) => {
    if (!actions.has(action) || includes?.selectors.length === 0) return false;
    if (clusters && cluster !== undefined && !clusters.find(cluster)) return false;
    if (name === undefined || !isGuardedByName(action)) return true;
    return (!includes || includes.find(name) !== undefined) && !excludes?.find(name);
  });
}
