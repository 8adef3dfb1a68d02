import { type Action, CATALOGUE } from "./actions";
import type { AccessRequest } from "./match";

export interface AuditTopic {
  readonly cluster: string;
  readonly name: string;
}

/** `operators-only`: it also needs `canManageKowl`. `unchangeable`: no one may. */
export type AuditRestriction = "operators-only" | "unchangeable";

const READING: readonly Action[] = ["viewMessages", "useSearchFilter"];
const CHANGING: readonly Action[] = [...CATALOGUE.topics.edit, "deleteTopic", "deleteTopicRecords"];

/** The one exception to "permissions only add up": what Tyto's own audit topic withholds, whatever the roles grant. */
export function auditRestrictionOn(
  topic: AuditTopic | undefined,
  { action, cluster, name }: AccessRequest,
  canManage: () => boolean,
): AuditRestriction | undefined {
  if (!topic || name !== topic.name || cluster !== topic.cluster) return undefined;
  if (CHANGING.includes(action)) return "unchangeable";
  return READING.includes(action) && !canManage() ? "operators-only" : undefined;
}

export const AUDIT_RESTRICTIONS: Record<AuditRestriction, string> = {
  "operators-only":
    "This is Tyto's audit topic, and reading it also needs the action canManageKowl, which opens the admin panel.",
  unchangeable: "This is Tyto's audit topic. Tyto lets no one write to it, change it or delete it.",
};
