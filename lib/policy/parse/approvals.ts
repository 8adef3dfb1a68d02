import { type Action, ACTIONS, PRIMITIVE_ACTIONS, RESOURCE_OF } from "../actions";
import { type ApprovalRule, GUARDABLE_ACTIONS, isGuardedByName } from "../approvals";
import type { Selector, SelectorList } from "../selector";
import { findWord, quote, unknownWord } from "../vocabulary";
import { readFields, readList, readText, type Text } from "./fields";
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

export function readApprovalRules(documents: readonly YamlNode[], report: Report): ApprovalRule[] {
  const rules = documents
    .flatMap((document) => {
      if (document.kind !== "map") return [];
      return readList(document.entries.get("approvals")?.value, "approvals", report) ?? [];
    })
    .flatMap((tree) => readRule(tree, report) ?? []);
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
  const includes = readSelectors(fields.includes, { key: "includes", namesTopics }, report);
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
  for (const rule of rules.filter(({ actions }) => actions.has("deleteTopic"))) {
    for (const { action, how } of AS_DESTRUCTIVE_AS_DELETION) {
      const others = rules.filter(({ actions }) => actions.has(action));
      if (isCoveredBy(others, rule)) continue;
      const gap = others.length === 0 ? "is not" : "may not be on all of the same topics";
      report.warning(rule.place, `deleteTopic is guarded, but ${action} ${gap}, and ${how} destroys as much.`);
    }
  }
}

/**
 * Whether `others` cover every topic and cluster that `rule` covers. Expressions are compared as they are written, so
 * two spellings of one expression get a needless warning, but a real gap is never missed.
 */
function isCoveredBy(others: readonly ApprovalRule[], rule: ApprovalRule): boolean {
  const covers = (other: ApprovalRule, name: Selector | undefined, cluster: Selector | undefined): boolean => {
    if (!contains(other.includes, name) || !contains(other.clusters, cluster)) return false;
    if (name?.kind === "exact") return !other.excludes?.find(name.text) || !!rule.excludes?.find(name.text);
    return (other.excludes?.selectors ?? []).every((left) => !!rule.excludes && contains(rule.excludes, left));
  };
  return (rule.includes?.selectors ?? [undefined]).every((name) =>
    (rule.clusters?.selectors ?? [undefined]).every((cluster) => others.some((other) => covers(other, name, cluster))),
  );
}

/** Whether the list matches every name that the selector matches. If either is undefined, it stands for every name. */
function contains(list: SelectorList | undefined, selector: Selector | undefined): boolean {
  if (!list || coversEverything(list)) return true;
  if (selector?.kind === "exact") return list.find(selector.text) !== undefined;
  return list.selectors.some(({ text }) => text === selector?.text);
}

function coversEverything(list: SelectorList | undefined): boolean {
  return !list || list.selectors.some(({ kind, text }) => kind === "everything" || text === "/.*/");
}
