import { type Action, RESOURCE_OF } from "@/lib/policy/actions";
import { type ApprovalRule, GUARDABLE_ACTIONS, isGuardedByName } from "@/lib/policy/approvals";
import { UNKNOWN } from "@/lib/policy/proofs/budget";
import { regionsGuarding } from "@/lib/policy/proofs/guarded-regions";
import { guardedNamesOf } from "@/lib/policy/proofs/name-spaces";
import { fingerprintOfRegion, inClusterOf, type SafeguardChange, type SafeguardComparison } from "./change";

/**
 * Finds the changes that need a second person under only one of the policies. It yields after every question, if only
 * undefined, so that the caller can pause.
 */
export function* changedApprovals(comparison: SafeguardComparison): Generator<SafeguardChange | undefined> {
  const [old, next] = [comparison.before.approvalRules, comparison.after.approvalRules];
  for (const action of GUARDABLE_ACTIONS) {
    yield* guardedOnlyBy(old, next, action, "loosens", comparison);
    yield* guardedOnlyBy(next, old, action, "tightens", comparison);
  }
}

function* guardedOnlyBy(
  rules: readonly ApprovalRule[],
  otherRules: readonly ApprovalRule[],
  action: Action,
  effect: "loosens" | "tightens",
  comparison: SafeguardComparison,
): Generator<SafeguardChange | undefined> {
  const { prover } = comparison;
  const outside = regionsGuarding(otherRules, action);
  const unchanged = new Set(outside.map(fingerprintOfRegion));
  for (const region of regionsGuarding(rules, action)) {
    if (unchanged.has(fingerprintOfRegion(region))) continue;
    const query = { space: guardedNamesOf(action), inside: [region], outside };
    const witness = prover.budget.ask(() => prover.findOn(comparison, query));
    if (witness === UNKNOWN) {
      const text = `It is unknown whether ${action} needs a second person on the same names as before.`;
      yield { kind: "approval", effect: "unknown", text };
    } else if (witness) {
      const things = action === "reassignPartitions" ? "topics" : RESOURCE_OF[action];
      const on = isGuardedByName(action) ? ` on ${things} such as ${JSON.stringify(witness.name)}` : "";
      const [heading, needs] = effect === "loosens" ? ["removed", "no longer needs"] : ["added", "needs"];
      const text = `Approval ${heading}: ${action} ${needs} a second person${on}${inClusterOf(witness, comparison)}.`;
      yield { kind: "approval", effect, text };
    } else {
      yield undefined;
    }
  }
}
