import { type Action, CATALOGUE } from "./actions";
import type { AccessRequest } from "./match";

export interface OwnTopic {
  readonly cluster: string;
  readonly name: string;
}

/** The topics that Tyto itself writes to, if the configuration names them. Both are guarded in the same way. */
export interface OwnTopics {
  readonly auditTopic?: OwnTopic;
  readonly stateTopic?: OwnTopic;
}

type Purpose = "audit" | "state";

/**
 * Why an action on one of Tyto's own topics is denied. `operators-only` means that reading the topic also needs
 * `canManageKowl`, the action that opens the admin panel. `unchangeable` means that nobody may write to the topic,
 * reconfigure it or delete it.
 */
export interface Restriction {
  readonly purpose: Purpose;
  readonly rule: "operators-only" | "unchangeable";
}

const READING: readonly Action[] = ["viewMessages", "useSearchFilter"];
const CHANGING: readonly Action[] = [...CATALOGUE.topics.edit, "deleteTopic", "deleteTopicRecords"];

export function ownTopicNames({ auditTopic, stateTopic }: OwnTopics): string[] {
  return [auditTopic, stateTopic].flatMap((topic) => topic?.name ?? []);
}

/** Says what Tyto uses this topic for, or returns undefined if it is not one of Tyto's own. */
export function purposeOfTopic(
  { auditTopic, stateTopic }: OwnTopics,
  cluster: string | undefined,
  name: string | undefined,
): Purpose | undefined {
  if (auditTopic && name === auditTopic.name && cluster === auditTopic.cluster) return "audit";
  if (stateTopic && name === stateTopic.name && cluster === stateTopic.cluster) return "state";
  return undefined;
}

/**
 * Returns the restriction that denies this request on one of Tyto's own topics, or undefined if there is none. This is
 * the only case in which Tyto denies something that a role grants.
 */
export function restrictionOn(
  topics: OwnTopics,
  { action, cluster, name }: AccessRequest,
  canManage: () => boolean,
): Restriction | undefined {
  const purpose = purposeOfTopic(topics, cluster, name);
  if (!purpose) return undefined;
  if (CHANGING.includes(action)) return { purpose, rule: "unchangeable" };
  return READING.includes(action) && !canManage() ? { purpose, rule: "operators-only" } : undefined;
}

export function describeRestriction({ purpose, rule }: Restriction): string {
  return rule === "unchangeable"
    ? `This is Tyto's ${purpose} topic. Tyto lets no one write to it, change it or delete it.`
    : `This is Tyto's ${purpose} topic, and reading it also needs the action canManageKowl, which opens the admin panel.`;
}
