import type { Action } from "@/lib/policy/actions";
import { type ApprovalRule, isGuardedByName } from "@/lib/policy/approvals";
import type { Region } from "./prover";

/** Where these rules make an action wait for a second person, as `approvalRuleFor` decides it. */
export function regionsGuarding(rules: readonly ApprovalRule[], action: Action): Region[] {
  return rules
    .filter(({ actions, includes }) => actions.has(action) && includes?.selectors.length !== 0)
    .map((rule) => (isGuardedByName(action) ? rule : { clusters: rule.clusters }));
}
