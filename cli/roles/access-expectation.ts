import { hasNames, RESOURCE_OF } from "@/lib/policy/actions";
import { explain, explainOtherWay } from "@/lib/policy/analysis/explain";
import { otherWaysTo } from "@/lib/policy/analysis/other-ways";
import { approvalRuleFor } from "@/lib/policy/approvals";
import { decide } from "@/lib/policy/decide";
import { formatPlace } from "@/lib/policy/diagnostic";
import type { AccessRequest } from "@/lib/policy/match";
import type { AccessExpectation } from "@/lib/policy/parse/expectations";
import type { Policy } from "@/lib/policy/policy";
import { UNKNOWN } from "@/lib/policy/proofs/budget";
import { findCounterexample, regionOfTest } from "@/lib/policy/proofs/counterexample";
import { NAMES_OF } from "@/lib/policy/proofs/name-spaces";
import type { Prover } from "@/lib/policy/proofs/prover";
import { admitsSample, recordScopeOf } from "@/lib/policy/record-rules";

const MAX_LIKEWISE = 10;

/** Runs a test of actions. Returns the lines that explain its failure, or none if it passes. */
export function checkAccess(prover: Prover, policy: Policy, expectation: AccessExpectation): string[] {
  const failed: { request: AccessRequest; explain: () => string[] }[] = [];
  const unknown = new Set<string>();
  for (const asked of expectation.requests) {
    const request = expectation.selectors ? breakingRequest(prover, policy, expectation, asked) : asked;
    if (!request) continue;
    // The evaluator judges a proof's example like any other name.
    const failure = request === UNKNOWN ? undefined : failureOn(policy, expectation, request);
    if (failure && request !== UNKNOWN) failed.push({ request, explain: failure });
    else if (expectation.selectors) unknown.add(asked.action);
  }
  const [first, ...others] = failed;
  const also = others
    .slice(0, MAX_LIKEWISE)
    .map(({ request: { action, name } }) => (name === undefined ? action : `${action} on ${JSON.stringify(name)}`));
  if (others.length > also.length) also.push(`and ${others.length - also.length} more`);
  return [
    ...(first?.explain() ?? []),
    ...(also.length > 0 ? [`Likewise: ${also.join(", ")}`] : []),
    ...(unknown.size > 0
      ? [`The answer is unknown for ${[...unknown].join(", ")}: the proof takes too much work. Simplify the selectors.`]
      : []),
  ];
}

/** Whether the test has selectors that, for one of its actions, provably match nothing. */
export function coversNoName(prover: Prover, { selectors, requests }: AccessExpectation): boolean {
  if (!selectors) return false;
  return requests.some((request) => {
    const query = {
      space: NAMES_OF[RESOURCE_OF[request.action]],
      inside: [regionOfTest(selectors, request)],
      outside: [],
    };
    return prover.budget.ask(() => prover.find(query)) === undefined;
  });
}

function breakingRequest(
  prover: Prover,
  policy: Policy,
  expectation: AccessExpectation,
  request: AccessRequest,
): AccessRequest | typeof UNKNOWN | undefined {
  const witness = prover.budget.ask(() => findCounterexample(prover, policy, expectation, request));
  if (!witness || witness === UNKNOWN) return witness;
  const { action, cluster } = request;
  return {
    action,
    cluster: cluster && witness.cluster,
    name: hasNames(RESOURCE_OF[action]) ? witness.name : undefined,
  };
}

/** If the test fails on this request, returns a function that explains why. Only one failure of many is explained. */
function failureOn(
  policy: Policy,
  { who, identity, allowed, record, needsApproval }: AccessExpectation,
  request: AccessRequest,
): (() => string[]) | undefined {
  const decision = decide(policy, identity, request);
  const explained = (expected: string, ...more: string[]): string[] => [
    `Expected ${JSON.stringify(who)} to ${expected}, but got`,
    ...explain(request, decision),
    ...otherWaysTo(policy, identity, request, decision).map(explainOtherWay),
    ...more,
  ];
  if (!decision.allowed) return allowed ? () => explained("be allowed") : undefined;
  if (record && !admitsSample(recordScopeOf(decision.grants.map(({ permission }) => permission)), record)) {
    return allowed ? () => explained("see the record", "No record rule admits the record.") : undefined;
  }
  if (!allowed)
    return () => (record ? explained("be denied the record", "The record is admitted.") : explained("be denied"));

  const rule = approvalRuleFor(policy.approvalRules, request);
  if (needsApproval === undefined || needsApproval === (rule !== undefined)) return undefined;
  return () =>
    rule
      ? explained("need no approval", `The approval rule at ${formatPlace(rule.place)} covers it.`)
      : explained("need approval", "No approval rule covers it.");
}
