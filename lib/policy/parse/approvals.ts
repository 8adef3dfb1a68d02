import { type Action, ACTIONS, PRIMITIVE_ACTIONS, RESOURCE_OF } from "@/lib/policy/actions";
import { type ApprovalRule, GUARDABLE_ACTIONS, isGuardedByName } from "@/lib/policy/approvals";
import { type ProofLimits, UNKNOWN } from "@/lib/policy/proofs/budget";
import { regionsGuarding } from "@/lib/policy/proofs/guarded-regions";
import { TOPIC_NAMES } from "@/lib/policy/proofs/name-spaces";
import { Prover, type Region, type Witness } from "@/lib/policy/proofs/prover";
import type { SelectorList } from "@/lib/policy/selector";
import { findWord, quote, unknownWord } from "@/lib/policy/vocabulary";
import { readFields, readList, readSection, readText, type Text } from "./fields";
import type { Report } from "./report";
import { readSelectors } from "./selectors";
import type { YamlNode } from "./tree";

const RULE = {
  what: "an approval rule",
  required: ["actions"],
  optional: ["includes", "excludes", "clusters"],
} as const;

/** The actions that can destroy a topic's records without deleting the topic, and how each does it. */
const AS_DESTRUCTIVE_AS_DELETION = [
  { action: "deleteTopicRecords", how: "deleting all of a topic's records" },
  { action: "editConfig", how: "shortening a topic's retention" },
] as const;

/** These proofs run whenever a policy is loaded, so they get far less work than those of `tyto roles`. */
const PROOF_LIMITS: ProofLimits = { perQuestion: 200_000, total: 1_000_000 };

export function readApprovalRules(documents: readonly YamlNode[], report: Report): ApprovalRule[] {
  const rules = readSection(documents, "approvals", report).flatMap((tree) => readRule(tree, report) ?? []);
  warnOfOtherWaysToDestroy(rules, report);
  return rules;
}

function readRule(tree: YamlNode, report: Report): ApprovalRule | undefined {
  const fields = readFields(tree, RULE, report);
  const items = readList(fields?.actions, "actions", report);
  if (!fields || !items) return undefined;
  const actions = items
    .flatMap((item) => readText(item, "an action", report) ?? [])
    .flatMap((written) => readAction(written, report) ?? []);
  const named = actions.filter(isGuardedByName);
  const namesTopics =
    named.length > 0 && named.every((action) => RESOURCE_OF[action] === "topics" || action === "reassignPartitions");
  const includes = readSelectors(fields.includes, { key: "includes", namesTopics, protects: true }, report);
  const excludes = readSelectors(fields.excludes, { key: "excludes", namesTopics }, report);
  const clusters = readSelectors(fields.clusters, { key: "clusters", namesTopics: false }, report);

  const nameless = actions.filter((action) => !isGuardedByName(action));
  if (items.length === 0 || includes?.selectors.length === 0 || clusters?.selectors.length === 0) {
    report.warning(tree.place, "This rule guards nothing.");
  } else if (nameless.length > 0 && (!coversEverything(includes) || excludes?.selectors.length)) {
    report.warning(
      tree.place,
      `"includes" and "excludes" cannot narrow ${nameless.join(" or ")}, so every such change needs approval.`,
    );
  }
  return { actions: new Set(actions), includes, excludes, clusters, place: tree.place };
}

function readAction({ text, place }: Text, report: Report): Action | undefined {
  const action = findWord(text, GUARDABLE_ACTIONS);
  if (action) return action;
  if (findWord(text, PRIMITIVE_ACTIONS)) {
    return report.error(place, `${quote(text)} stands for many actions. List each one to guard, such as deleteTopic.`);
  }
  if (findWord(text, ACTIONS)) {
    const advice = 'To have access approved, use "requestableRoles".';
    return report.error(place, `${quote(text)} changes nothing on a cluster, so a rule cannot guard it. ${advice}`);
  }
  return report.error(place, unknownWord("action", text, GUARDABLE_ACTIONS));
}

function warnOfOtherWaysToDestroy(rules: readonly ApprovalRule[], report: Report): void {
  const prover = new Prover(PROOF_LIMITS);
  for (const rule of rules.filter(({ actions }) => actions.has("deleteTopic"))) {
    for (const { action, how } of AS_DESTRUCTIVE_AS_DELETION) {
      if (rule.actions.has(action)) continue;
      const outside = regionsGuarding(rules, action);
      const gap = prover.budget.ask(() => prover.find({ space: TOPIC_NAMES, inside: [rule], outside }));
      if (!gap) continue;
      const lack = gap === UNKNOWN ? "may not be" : `is not${describeGap(gap, outside)}`;
      report.warning(rule.place, `deleteTopic is guarded, but ${action} ${lack}, and ${how} destroys as much.`);
    }
  }
}

/** An example helps only if some rule does guard the action, and its cluster only if such a rule names clusters. */
function describeGap({ name, cluster }: Witness, guarded: readonly Region[]): string {
  if (guarded.length === 0) return "";
  const where = guarded.some(({ clusters }) => clusters) ? ` in cluster ${quote(cluster)}` : "";
  return ` on a topic such as ${quote(name)}${where}`;
}

function coversEverything(list: SelectorList | undefined): boolean {
  return !list || list.selectors.some(({ kind, text }) => kind === "everything" || text === "/.*/");
}
