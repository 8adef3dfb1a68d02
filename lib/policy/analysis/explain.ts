import { describeRestriction } from "@/lib/policy/own-topics";
import type { Decision, Evidence, Miss } from "@/lib/policy/decide";
import { formatPlace, type Place } from "@/lib/policy/diagnostic";
import type { AccessRequest } from "@/lib/policy/match";
import { describeRule, recordScopeOf } from "@/lib/policy/record-rules";
import type { Selector, SelectorList } from "@/lib/policy/selector";
import { fullNameOf, type Subject } from "@/lib/policy/subject";
import { quote } from "@/lib/policy/vocabulary";
import type { OtherWay } from "./other-ways";

/**
 * Formats a decision as lines of text: allowed or denied, then the roles, bindings and permissions behind it. Nothing
 * is redacted, so show it only to someone who may read the policy.
 */
export function explain(request: AccessRequest, decision: Decision): string[] {
  const { action, cluster, name } = request;
  const onName = name === undefined ? "" : ` on ${quote(name)}`;
  const inCluster = cluster === undefined ? "" : ` in cluster ${quote(cluster)}`;
  const asked = `${action}${onName}${inCluster}`;
  if (decision.allowed) {
    const isPartial =
      action === "viewMessages" && recordScopeOf(decision.grants.map(({ permission }) => permission)) !== "all";
    return [`allowed: ${asked}${isPartial ? ", for some records only" : ""}`, ...decision.grants.flatMap(chainOf)];
  }

  if (decision.restriction) return [`denied: ${asked}`, `  ${describeRestriction(decision.restriction)}`];
  const held = [...new Set(decision.assignments.map(({ role }) => role.name))];
  if (held.length === 0) return [`denied: ${asked}`, "  No binding gives this identity a role."];
  if (decision.misses.length === 0) {
    return [`denied: ${asked}`, `  No permission is on this resource. Roles held: ${held.join(", ")}.`];
  }
  const misses = decision.misses.flatMap((miss) => [
    ...chainOf(miss),
    ...miss.reasons.map((reason) => `    but ${describeReason(reason, miss, request)}`),
  ]);
  return [`denied: ${asked}`, "  Nearest misses:", ...misses];
}

export function explainOtherWay({ text, place }: OtherWay): string {
  return `  ${text} ${at(place)}.`;
}

function chainOf({ via, role, permission, includedBy }: Evidence): string[] {
  const { records } = permission;
  const expiresAt = via?.binding.expiresAt;
  const until = expiresAt === undefined ? "" : `, until ${new Date(expiresAt).toISOString()}`;
  return [
    `  role ${quote(role.name)} ${at(role.place)}`,
    ...(via ? [`    bound ${at(via.binding.place)} to ${describeSubject(via.subject)}${until}`] : []),
    `    permission ${permission.resource}: ${permission.writtenActions.join(", ")} ${at(permission.place)}`,
    ...(includedBy ? [`    included by ${describeSelector(includedBy)}`] : []),
    ...(records ? [`    reads only the records ${describeRule(records)} ${at(records.place)}`] : []),
  ];
}

function describeReason(
  reason: Miss["reasons"][number],
  { permission, excludedBy }: Miss,
  request: AccessRequest,
): string {
  switch (reason) {
    case "excluded":
      return `excluded by ${excludedBy ? describeSelector(excludedBy) : "this permission"}`;
    case "not-included":
      return `it includes ${describeList(permission.includes)}`;
    case "other-cluster":
      return `its clusters are ${describeList(permission.clusters)}`;
    case "action-not-listed":
      return `its actions do not hold ${request.action}`;
  }
}

function describeSubject(subject: Subject): string {
  const kind = subject.kind === "serviceAccount" ? "service account" : `${subject.provider} ${subject.kind}`;
  return `${kind} ${quote(fullNameOf(subject))} ${at(subject.place)}`;
}

function describeSelector({ text, place }: Selector): string {
  return `${text} ${at(place)}`;
}

function describeList(list: SelectorList | undefined): string {
  const texts = list?.selectors.map(({ text }) => text) ?? [];
  if (texts.length === 0) return "none";
  return `only ${texts.slice(0, 8).join(", ")}${texts.length > 8 ? ` and ${texts.length - 8} more` : ""}`;
}

function at(place: Place | undefined): string {
  return `(${place ? formatPlace(place) : "built in"})`;
}
