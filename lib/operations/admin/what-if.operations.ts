import { z } from "zod";
import { compareText } from "@/lib/collections/lists";
import { defineOperation } from "@/lib/gate/operation";
import { ProblemError } from "@/lib/gate/problem";
import { checkpointFor, POLICY_TIME_LIMIT } from "@/lib/operations/common/checkpoint";
import { hasNames } from "@/lib/policy/actions";
import { changedRoles } from "@/lib/policy/analysis/cohorts";
import { changedMasks, comparePolicies, type Difference } from "@/lib/policy/analysis/diff";
import { bindingsTextOf, rolesTextOf } from "@/lib/policy/analysis/policy-text";
import { compareSafeguards } from "@/lib/policy/analysis/safeguards/compare";
import { withoutGrants } from "@/lib/policy/grants";
import { revisePolicy } from "@/lib/policy/parse/revise";
import type { ProofLimits } from "@/lib/policy/proofs/budget";
import { ownTopicWitnesses } from "@/lib/policy/proofs/gains";
import { Prover, type Witness } from "@/lib/policy/proofs/prover";
import { clusterField } from "./access.schemas";
import { clusterOf, liveNames } from "./names";
import { ADMIN_OPERATION } from "./policy.schemas";
import { knownPeople, principalView } from "./views/people";
import { type ChangeView, type DifferenceView, policyTextsSchema, whatIfSchema } from "./what-if.schemas";

const MAX_PASTED_LENGTH = 1_000_000;
const MAX_DIFFERENCES = 200;
const MAX_SHOWN = 50;
const PASTED_FIELDS = ["roles", "bindings"] as const;
/** Proofs run on the main thread, and other requests wait while one question runs. */
const PROOF_LIMITS: ProofLimits = { perQuestion: 100_000, total: 5_000_000 };

const pasted = z.string().max(MAX_PASTED_LENGTH, "A pasted file may have 1,000,000 characters").default("");

export const getPolicyTexts = defineOperation({
  ...ADMIN_OPERATION,
  summary: "The YAML of the roles and bindings in force, as a start for What if",
  path: "/admin/policy/text",
  page: "/admin/what-if",
  input: z.object({}),
  output: policyTextsSchema,
  run(_input, { policy }) {
    const unlessTooLong = (text: string): string | null => (text.length > MAX_PASTED_LENGTH ? null : text);
    return { roles: unlessTooLong(rolesTextOf(policy)), bindings: unlessTooLong(bindingsTextOf(policy)) };
  },
});

export const tryPolicy = defineOperation({
  ...ADMIN_OPERATION,
  summary: "Preview who would gain or lose access if the roles or bindings were replaced. Changes nothing",
  method: "POST",
  path: "/admin/what-if",
  input: z.object({
    cluster: clusterField.cluster.describe(
      "The cluster to compare. If it is empty, proofs cover every cluster, and the first cluster's names are tried.",
    ),
    roles: pasted.describe("YAML to try in place of all roles and masks. If it is empty, the current ones are used."),
    bindings: pasted.describe("YAML to try in place of all role bindings. If it is empty, the current ones are used."),
  }),
  output: whatIfSchema,
  async run(input, context) {
    const { policy, runtime, access } = context;
    const kafka = clusterOf(runtime, input.cluster);
    const [roles, bindings] = PASTED_FIELDS.map((key) =>
      input[key].trim() ? { file: `pasted ${key}`, text: input[key] } : undefined,
    );
    if (!roles && !bindings) throw new ProblemError("invalid-input", "Paste roles, bindings or both.");
    const sources = { roles, bindings };
    const { policy: trial, diagnostics: findings } = revisePolicy(policy, sources);
    const diagnostics = findings.map((finding) => ({
      ...finding,
      input: PASTED_FIELDS.find((key) => sources[key]?.file === finding.file),
    }));
    if (!trial) return { diagnostics, effect: null };
    // Grants are only counted, because a grant may name a topic that the caller may not see.
    const [before, after] = [withoutGrants(policy), withoutGrants(trial)];

    // Try the two policies only on the topics and groups that the caller can see. Even a count of hidden names
    // would let the caller discover those names letter by letter, by submitting roles with different name patterns.
    // Proofs never look at what exists, so their examples reveal nothing.
    const [topics, groups] = await Promise.all([
      liveNames(context, kafka, "topics"),
      liveNames(context, kafka, "consumerGroups"),
    ]);
    const names = { topics: topics.visible, consumerGroups: groups.visible };
    const comparison = {
      before,
      after,
      cluster: kafka.name,
      onEveryCluster: input.cluster === "",
      names,
      known: knownPeople(runtime),
      prover: new Prover(PROOF_LIMITS),
    };
    // The names of Tyto's own topics come from the configuration, and not from the policy that the caller may read.
    const secret = ownTopicWitnesses(before).filter((topic) => !access.can({ action: "seeTopic", ...topic }));
    const checkpoint = checkpointFor(context, POLICY_TIME_LIMIT);
    const safeguards = await compareSafeguards(comparison, checkpoint);
    const affected = { gains: new Set<string>(), loses: new Set<string>(), unknown: new Set<string>() };
    let differenceCount = 0;
    const withChanges: DifferenceView[] = [];
    const withoutChanges: DifferenceView[] = [];
    for await (const difference of comparePolicies(comparison, checkpoint)) {
      const { principals, changes, proven, unknown } = difference;
      const ways = new Set<keyof typeof affected>([...changes, ...proven].map(({ direction }) => direction));
      if (unknown.length > 0) ways.add("unknown");
      for (const way of ways) for (const { who } of principals) affected[way].add(who);
      differenceCount++;
      const list = ways.size > 0 ? withChanges : withoutChanges;
      if (list.length < MAX_DIFFERENCES) list.push(differenceView(difference, secret));
    }
    const effect = {
      roles: changedRoles(before, after),
      masks: changedMasks(before, after),
      cluster: kafka.name,
      safeguards: safeguards.slice(0, MAX_DIFFERENCES),
      safeguardCount: safeguards.length,
      grantsEnded: policy.grants.length - trial.grants.length,
      unknown: affected.unknown.size,
      gaining: affected.gains.size,
      losing: affected.loses.size,
      differences: [...withChanges, ...withoutChanges].slice(0, MAX_DIFFERENCES),
      differenceCount,
      topics: topics.view,
      consumerGroups: groups.view,
    };
    return { diagnostics, effect };
  },
});

function differenceView(difference: Difference, secretTopics: readonly Witness[]): DifferenceView {
  const { principals, rolesGained, rolesLost, unknown, from = null, until = null, onRequest } = difference;
  const views = new Map<string, ChangeView>();
  const viewFor = ({
    direction,
    resource,
    actions,
  }: Pick<ChangeView, "direction" | "resource" | "actions">): ChangeView => {
    const key = [direction, ...actions].join();
    const view = views.get(key) ?? { direction, resource, actions, names: [], nameCount: 0, examples: [] };
    views.set(key, view);
    return view;
  };
  for (const change of difference.changes) {
    const view = viewFor(change);
    view.names = [...view.names, ...change.names].sort().slice(0, MAX_SHOWN);
    view.nameCount += change.names.length;
  }
  for (const change of difference.proven) {
    viewFor(change).examples = change.examples.slice(0, MAX_SHOWN).map(({ cluster, name, record = null }) => {
      const isSecret =
        change.resource === "topics" && secretTopics.some((topic) => topic.cluster === cluster && topic.name === name);
      return { cluster, name: hasNames(change.resource) && !isSecret ? name : null, record };
    });
  }
  return {
    principals: principals.slice(0, MAX_SHOWN).map(principalView),
    principalCount: principals.length,
    rolesGained,
    rolesLost,
    changes: [...views.values()].sort((a, b) => compareText(a.direction, b.direction)),
    unknown,
    from,
    until,
    onRequest,
  };
}
