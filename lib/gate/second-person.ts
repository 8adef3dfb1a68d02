import { approvalRuleFor } from "@/lib/policy/approvals";
import type { ClusterContext } from "./operation";
import type { Target } from "./target";
import type { ActionUse } from "./waiting-change";

/**
 * Returns the target of a prepared write if an approval rule covers any of the actions that the write has used, and
 * undefined if the write may go ahead.
 */
export async function targetIfGuarded(
  { policy: { approvalRules }, kafka, uses }: ClusterContext,
  readTarget: () => Target | Promise<Target>,
): Promise<Target | undefined> {
  const isGuarded = (use: ActionUse): boolean => !!approvalRuleFor(approvalRules, { ...use, cluster: kafka.name });
  const candidates = uses.filter(isGuarded);
  if (candidates.length === 0) return undefined;
  const target = await readTarget();
  // An action on a whole cluster has no name of its own, so a rule is asked about each topic that the change touches.
  const { topics = [] } = target;
  const isCovered = ({ action, name }: ActionUse): boolean =>
    name !== undefined || topics.length === 0 || topics.some((topic) => isGuarded({ action, name: topic }));
  return candidates.some(isCovered) ? target : undefined;
}
