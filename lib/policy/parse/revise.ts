import { withGrants } from "../grants";
import { createPolicy, type Policy } from "../policy";
import { BUILT_IN_ROLES } from "../role";
import { quote } from "../vocabulary";
import { readApprovalRules } from "./approvals";
import { readBindings } from "./bindings";
import { readMasks } from "./masks";
import { documentsOf, type PolicyResult } from "./parse-policy";
import { Report } from "./report";
import { readRequestableRoles } from "./requestable";
import { readRoles } from "./roles";
import type { PolicyFile, YamlNode } from "./tree";

// Limits on the regular expressions in roles that are pasted into the admin panel: one limit for each expression, and
// one for all of them together. An expression's weight is its length with repeats such as `{50}` written out. The time
// to compile and match an expression grows with its weight.
const MAX_WEIGHT_EACH = 20_000;
const MAX_WEIGHT = 300_000;
/** The largest repeat count that RE2 accepts. It also applies to the product of nested repeats. */
const MAX_REPEAT = 1000;
const MAX_ALIASED_VALUES = 200_000;

/**
 * Builds the trial policy for the admin panel's what-if page. It starts from `current`. A pasted roles file replaces
 * the roles, masks and approval rules, and a pasted bindings file replaces the bindings and requestable roles. The
 * grants in force stay, if the trial policy allows them. Pasted text comes from an HTTP request, so it has tighter
 * limits than policy files on disk.
 */
export function revisePolicy(current: Policy, sources: { roles?: PolicyFile; bindings?: PolicyFile }): PolicyResult {
  const report = new Report();
  const roleDocuments = sources.roles && documentsOf(sources.roles, "roles", report);
  const bindingDocuments = sources.bindings && documentsOf(sources.bindings, "roleBindings", report);
  refuseCostlyRoles(roleDocuments ?? [], report);
  if (report.hasErrors) return { diagnostics: report.diagnostics() };

  const roles = roleDocuments
    ? readRoles(roleDocuments, report)
    : [...current.roles.values()].filter(({ place }) => place);
  const masks = roleDocuments ? readMasks(roleDocuments, report) : current.masks;
  const approvalRules = roleDocuments ? readApprovalRules(roleDocuments, report) : current.approvalRules;
  const names = new Set([...roles, ...BUILT_IN_ROLES].map(({ name }) => name));
  const pasted = bindingDocuments?.flatMap((document) => readBindings(document, { names, complete: true }, report));
  const requestableRoles = bindingDocuments
    ? readRequestableRoles(bindingDocuments, { names, complete: true }, report)
    : current.requestableRoles;
  if (!pasted) {
    for (const entry of [...current.bindings, ...requestableRoles]) {
      if (names.has(entry.roleName)) continue;
      const what = "approvers" in entry ? "entry of requestableRoles" : "binding";
      report.error(entry.place, `This ${what} needs the role ${quote(entry.roleName)}, which the pasted roles lack.`);
    }
  }
  const diagnostics = report.diagnostics();
  if (report.hasErrors) return { diagnostics };
  const bindings = pasted ?? current.bindings;
  const policy = createPolicy({ roles, bindings, requestableRoles, approvalRules, masks, diagnostics });
  return {
    policy: withGrants({ ...policy, auditTopic: current.auditTopic, stateTopic: current.stateTopic }, current.grants),
    diagnostics,
  };
}

function refuseCostlyRoles(documents: readonly YamlNode[], report: Report): void {
  const pending = [...documents];
  let totalWeight = 0;
  let values = 0;
  for (let tree = pending.pop(); tree; tree = pending.pop()) {
    if (tree.kind === "list") {
      for (const item of tree.items) pending.push(item);
    } else if (tree.kind === "map") {
      for (const [key, { value }] of tree.entries) if (key !== "description") pending.push(value);
    }
    const weight = tree.kind === "text" ? weightOf(tree.text) : 0;
    if (weight > MAX_WEIGHT_EACH) {
      return report.error(tree.place, 'This expression repeats too much to try here. Use "tyto roles diff".');
    }
    totalWeight += weight;
    values++;
    if (totalWeight > MAX_WEIGHT || values > MAX_ALIASED_VALUES) {
      return report.error(tree.place, 'These roles hold too many selectors to try here. Use "tyto roles diff".');
    }
  }
}

/**
 * Returns an upper bound on a regular expression's length with its counted repeats written out, or 0 if the text is not
 * a regular expression. A repeated character, as in `a{50}`, adds 50 to the length. A repeated group, as in `(ab){50}`,
 * may span most of the expression, so it multiplies the whole length by 50.
 */
function weightOf(text: string): number {
  if (!/^\/|\.[*+]/.test(text)) return 0;
  let length = text.length;
  let factor = 1;
  for (const [, afterGroup, least, most] of text.matchAll(/(\))?\{(\d+)(?:,(\d*))?\}/g)) {
    const times = Math.max(1, Math.min(Number(most || least), MAX_REPEAT));
    if (afterGroup) factor = Math.min(factor * times, MAX_REPEAT);
    else length += times;
  }
  return length * factor;
}
