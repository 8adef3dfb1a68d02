import { accessFor } from "@/lib/policy/access";
import { hasNames, RESOURCE_OF } from "@/lib/policy/actions";
import type { AccessRequest } from "@/lib/policy/match";
import type { AccessExpectation } from "@/lib/policy/parse/expectations";
import type { Policy } from "@/lib/policy/policy";
import { admitsSample } from "@/lib/policy/record-rules";
import { regionsGuarding } from "./guarded-regions";
import { NAMES_OF } from "./name-spaces";
import { exactly, type Prover, type Region, type Witness } from "./prover";

/** The names and clusters that one of a test's requests stands for, given the test's selectors. */
export function regionOfTest({ includes, excludes, clusters }: Region, { name, cluster }: AccessRequest): Region {
  return {
    includes: includes ?? (name === undefined ? undefined : exactly(name)),
    excludes,
    clusters: clusters ?? (cluster === undefined ? undefined : exactly(cluster)),
  };
}

/** Finds a name and cluster on which a policy test does not hold, among those that one of its requests stands for. */
export function findCounterexample(
  prover: Prover,
  policy: Policy,
  { identity, allowed, record, needsApproval, selectors = {} }: AccessExpectation,
  request: AccessRequest,
): Witness | undefined {
  const { action } = request;
  const region = regionOfTest(selectors, request);
  const space = NAMES_OF[RESOURCE_OF[action]];
  function breach(regions: readonly Region[], mustCover: boolean): Witness | undefined {
    if (mustCover) return prover.find({ space, inside: [region], outside: regions });
    for (const other of regions) {
      const shared = prover.find({ space, inside: [region, other], outside: [] });
      if (shared) return shared;
    }
    return undefined;
  }
  const granting = accessFor(policy, identity).permissions.filter(
    ({ actions, records }) => actions.has(action) && (!record || !records || admitsSample([records], record)),
  );
  const found = breach(granting, allowed);
  if (found || needsApproval === undefined) return found;
  // A test of an action without names, such as `reassignPartitions`, asks about no topic in particular.
  const guarding = regionsGuarding(policy.approvalRules, action);
  return breach(
    hasNames(RESOURCE_OF[action]) ? guarding : guarding.map(({ clusters }) => ({ clusters })),
    needsApproval,
  );
}
