import { sorted } from "@/lib/operations/common/listing";
import { hasNames } from "@/lib/policy/actions";
import { type PersonIdentity, principalsOf } from "@/lib/policy/analysis/principals";
import type { ApprovalRule } from "@/lib/policy/approvals";
import { formatPlace } from "@/lib/policy/diagnostic";
import { couldGrant } from "@/lib/policy/match";
import { roleAssignmentsOf, type Policy } from "@/lib/policy/policy";
import { describeRule } from "@/lib/policy/record-rules";
import { actionsOfPermission, type Permission } from "@/lib/policy/role";
import { fullNameOf } from "@/lib/policy/subject";
import { csvLine } from "@/lib/text/csv";
import { selectorTexts } from "./views/evidence";

const COLUMNS = [
  "kind",
  "provider",
  "name",
  "display_name",
  "role",
  "through_group",
  "binding_at",
  "binding_metadata",
  "resource",
  "actions",
  "includes",
  "excludes",
  "clusters",
  "permission_at",
];

/**
 * Yields a CSV report of who may do what. It has one line for each permission that a user, group or service account
 * holds. If several role bindings give the same permission, each gets a line. It sends no request to Kafka.
 */
export function* reviewLines(policy: Policy, known: readonly PersonIdentity[]): Generator<string> {
  // A policy without record rules gets no column for them, so that scripts which expect the other columns keep working.
  const hasRules = [...policy.roles.values()].some(({ permissions }) => permissions.some(({ records }) => records));
  // The same goes for a policy in which no role can expire.
  const hasExpiry =
    policy.requestableRoles.length > 0 || policy.bindings.some(({ expiresAt }) => expiresAt !== undefined);
  const { approvalRules } = policy;
  const columns = [
    ...COLUMNS,
    ...(hasRules ? ["records"] : []),
    ...(approvalRules.length > 0 ? ["approval_rules"] : []),
  ];
  // Without a byte-order mark, Excel reads UTF-8 as a legacy code page.
  yield `\uFEFF${csvLine(hasExpiry ? [...columns, "expires_at"] : columns)}`;
  const principals = sorted(principalsOf([policy], known), "name", { name: ({ name }) => name.toLowerCase() });
  for (const { kind, provider, name, displayName, identity } of principals) {
    const lines = roleAssignmentsOf(policy, identity).flatMap(({ role, via }) => {
      const holder = [
        kind,
        provider,
        name,
        displayName,
        role.name,
        via?.subject.kind === "group" && kind !== "group" ? fullNameOf(via.subject) : "",
        via && formatPlace(via.binding.place),
        via?.binding.metadata.map(({ key, value }) => `${key}: ${value}`).join("; "),
      ];
      const permissions = role.permissions
        .filter(couldGrant)
        .map((each) => [...permissionCells(each, hasRules), ...approvalCells(each, approvalRules)]);
      const emptyCells = columns.slice(holder.length).map(() => "");
      const expiresAt = via?.binding.expiresAt;
      const expiry = hasExpiry ? [expiresAt === undefined ? "" : new Date(expiresAt).toISOString()] : [];
      return (permissions.length > 0 ? permissions : [emptyCells]).map((cells) =>
        csvLine([...holder, ...cells, ...expiry]),
      );
    });
    if (lines.length > 0) yield lines.join("");
  }
}

function permissionCells(permission: Permission, withRule: boolean): string[] {
  return [
    permission.resource,
    actionsOfPermission(permission).join(" "),
    selectorTexts(permission.includes)?.join(" ") ?? (hasNames(permission.resource) ? "*" : ""),
    selectorTexts(permission.excludes)?.join(" ") ?? "",
    selectorTexts(permission.clusters)?.join(" ") ?? "*",
    permission.place ? formatPlace(permission.place) : "built in",
    ...(withRule ? [permission.records ? describeRule(permission.records) : ""] : []),
  ];
}

/** One cell with the approval rules that name any of the permission's actions, or no cell if the policy has no rules. */
function approvalCells(permission: Permission, rules: readonly ApprovalRule[]): string[] {
  const texts = rules.flatMap(({ actions, includes, excludes, clusters, place }) => {
    const guarded = actionsOfPermission(permission).filter((action) => actions.has(action));
    const scope = Object.entries({ on: includes, except: excludes, in: clusters }).flatMap(([word, list]) =>
      list ? [word, ...list.selectors.map(({ text }) => text)] : [],
    );
    return guarded.length > 0 ? [...guarded, ...scope, `(${formatPlace(place)})`].join(" ") : [];
  });
  return rules.length > 0 ? [texts.join("; ")] : [];
}
