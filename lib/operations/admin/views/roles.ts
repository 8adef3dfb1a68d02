import type { PermissionView, RoleView } from "@/lib/operations/admin/policy.schemas";
import { ruleView } from "@/lib/operations/common/record-rules";
import { hasNames } from "@/lib/policy/actions";
import { revealingTopicsReadBy } from "@/lib/policy/analysis/revealing-topics";
import type { Policy } from "@/lib/policy/policy";
import { actionsOfPermission, type Permission } from "@/lib/policy/role";
import { matcherFor } from "@/lib/text/pattern";
import { selectorTexts } from "./evidence";

/** The roles that match the search, in the order of the files, with the built-in roles last. */
export function roleViews(policy: Policy, clusters: readonly string[], search: string): RoleView[] {
  const matches = matcherFor(search);
  const bindingCounts = new Map<string, number>();
  for (const { roleName } of policy.bindings) bindingCounts.set(roleName, (bindingCounts.get(roleName) ?? 0) + 1);
  return [...policy.roles.values()]
    .map((role) => ({
      name: role.name,
      description: role.description ?? null,
      place: role.place ?? null,
      bindingCount: bindingCounts.get(role.name) ?? 0,
      isRequestable: policy.requestableRoles.some(({ roleName }) => roleName === role.name),
      revealingTopics: revealingTopicsReadBy(role, clusters),
      permissions: role.permissions.map(permissionView),
    }))
    .filter((role) => matches(searchTextOf(role)));
}

function permissionView(permission: Permission): PermissionView {
  return {
    resource: permission.resource,
    hasNames: hasNames(permission.resource),
    allowedActions: [...permission.writtenActions],
    actions: actionsOfPermission(permission),
    includes: selectorTexts(permission.includes),
    excludes: selectorTexts(permission.excludes) ?? [],
    clusters: selectorTexts(permission.clusters),
    ...ruleView(permission),
    place: permission.place ?? null,
  };
}

function searchTextOf({ name, description, permissions }: RoleView): string {
  const words = permissions.map((each) => [each.resource, each.actions, each.includes, each.excludes, each.clusters]);
  const rules = permissions.flatMap(({ records = {} }) => Object.entries(records));
  return [name, description, ...words.flat(2), ...rules.flat(2)].join(" ");
}
