import { z } from "zod";
import { defineOperation } from "@/lib/gate/operation";
import { ProblemError } from "@/lib/gate/problem";
import { checkpointFor, POLICY_TIME_LIMIT } from "@/lib/operations/common/checkpoint";
import { changedMasks, changedRoles, comparePolicies, type Difference } from "@/lib/policy/analysis/diff";
import { revisePolicy } from "@/lib/policy/parse/revise";
import { clusterField } from "./access.schemas";
import { type DifferenceView, whatIfSchema } from "./coverage.schemas";
import { clusterOf, liveNames } from "./names";
import { ADMIN_OPERATION } from "./policy.schemas";
import { knownPeople, principalView } from "./views/people";

const MAX_PASTED_LENGTH = 1_000_000;
const MAX_DIFFERENCES = 200;
const MAX_SHOWN = 50;
const PASTED_FIELDS = ["roles", "bindings"] as const;

const pasted = z.string().max(MAX_PASTED_LENGTH, "A pasted file may have 1,000,000 characters").default("");

export const tryPolicy = defineOperation({
  ...ADMIN_OPERATION,
  summary: "Preview who would gain or lose access if the roles or bindings were replaced. Changes nothing",
  method: "POST",
  path: "/admin/what-if",
  input: z.object({
    ...clusterField,
    roles: pasted.describe("YAML to try in place of all roles and masks. If it is empty, the current ones are used."),
    bindings: pasted.describe("YAML to try in place of all role bindings. If it is empty, the current ones are used."),
  }),
  output: whatIfSchema,
  async run(input, context) {
    const { policy: before, runtime } = context;
    const kafka = clusterOf(runtime, input.cluster);
    const [roles, bindings] = PASTED_FIELDS.map((key) =>
      input[key].trim() ? { file: `pasted ${key}`, text: input[key] } : undefined,
    );
    if (!roles && !bindings) throw new ProblemError("invalid-input", "Paste roles, bindings or both.");
    const sources = { roles, bindings };
    const { policy: after, diagnostics: findings } = revisePolicy(before, sources);
    const diagnostics = findings.map((finding) => ({
      ...finding,
      input: PASTED_FIELDS.find((key) => sources[key]?.file === finding.file),
    }));
    if (!after) return { diagnostics, effect: null };

    // Compare the two policies only on the topics and groups that the caller can see. Even a count of hidden names
    // would let the caller discover those names letter by letter, by submitting roles with different name patterns.
    const [topics, groups] = await Promise.all([
      liveNames(context, kafka, "topics"),
      liveNames(context, kafka, "consumerGroups"),
    ]);
    const names = { topics: topics.visible, consumerGroups: groups.visible };
    const comparison = { before, after, cluster: kafka.name, names, known: knownPeople(runtime) };
    const tally = { gaining: 0, losing: 0, differenceCount: 0 };
    const withChanges: DifferenceView[] = [];
    const withoutChanges: DifferenceView[] = [];
    for await (const difference of comparePolicies(comparison, checkpointFor(context, POLICY_TIME_LIMIT))) {
      const { principals, changes } = difference;
      if (changes.some(({ direction }) => direction === "gains")) tally.gaining += principals.length;
      if (changes.some(({ direction }) => direction === "loses")) tally.losing += principals.length;
      tally.differenceCount++;
      const list = changes.length > 0 ? withChanges : withoutChanges;
      if (list.length < MAX_DIFFERENCES) list.push(differenceView(difference));
    }
    const effect = {
      roles: changedRoles(before, after),
      masks: changedMasks(before, after),
      ...tally,
      differences: [...withChanges, ...withoutChanges].slice(0, MAX_DIFFERENCES),
      topics: topics.view,
      consumerGroups: groups.view,
    };
    return { diagnostics, effect };
  },
});

function differenceView({ principals, changes, ...roles }: Difference): DifferenceView {
  return {
    principals: principals.slice(0, MAX_SHOWN).map(principalView),
    principalCount: principals.length,
    ...roles,
    changes: changes.map(({ names, ...change }) => ({
      ...change,
      names: names.sort().slice(0, MAX_SHOWN),
      nameCount: names.length,
    })),
  };
}
