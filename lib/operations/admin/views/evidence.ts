import type { ChainView, PersonView } from "@/lib/operations/admin/access.schemas";
import { ruleView } from "@/lib/operations/common/record-rules";
import { roleNamesOf } from "@/lib/policy/analysis/principals";
import type { Evidence, Miss } from "@/lib/policy/decide";
import type { Binding, Policy } from "@/lib/policy/policy";
import type { Selector, SelectorList } from "@/lib/policy/selector";
import { maySignIn } from "@/lib/policy/sign-in";
import { fullNameOf } from "@/lib/policy/subject";
import type { ResolvedWho } from "./people";

export function bindingNameOf({ metadata }: Binding): string | null {
  return metadata.find(({ key }) => key === "name")?.value ?? null;
}

export function selectorTexts(list: SelectorList | undefined): string[] | null {
  return list?.selectors.map(({ text }) => text) ?? null;
}

export function chainView({
  via,
  role,
  permission,
  includedBy,
  excludedBy,
  reasons = [],
}: Evidence & Partial<Miss>): ChainView {
  const selectorView = (selector?: Selector): ChainView["includedBy"] =>
    selector ? { text: selector.text, place: selector.place } : null;
  return {
    binding: via
      ? {
          name: bindingNameOf(via.binding),
          place: via.binding.place,
          subject: { kind: via.subject.kind, name: fullNameOf(via.subject), place: via.subject.place },
          expiresAt: via.binding.expiresAt,
          request: via.grant?.requestId,
        }
      : null,
    role: { name: role.name, place: role.place ?? null },
    block: {
      allowedActions: [...permission.writtenActions],
      includes: includedBy ? [includedBy.text] : selectorTexts(permission.includes),
      clusters: selectorTexts(permission.clusters),
      ...ruleView(permission),
      place: permission.place ?? null,
    },
    includedBy: selectorView(includedBy),
    excludedBy: selectorView(excludedBy),
    reasons,
  };
}

export function personView(policy: Policy, { identity, groupsUnknown }: ResolvedWho): PersonView {
  return {
    roles: roleNamesOf(policy, identity),
    groups: identity.kind === "user" ? [...new Set(identity.groups.map(fullNameOf))] : [],
    canSignIn: maySignIn(policy, identity),
    groupsUnknown,
  };
}
