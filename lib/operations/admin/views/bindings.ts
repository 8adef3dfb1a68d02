import type { BindingSubjectView, BindingView } from "@/lib/operations/admin/policy.schemas";
import { grantBindingsOf } from "@/lib/policy/grants";
import type { Provider, User } from "@/lib/policy/identity";
import type { Policy } from "@/lib/policy/policy";
import { fullNameOf, type Subject, subjectKey } from "@/lib/policy/subject";
import { matcherFor } from "@/lib/text/pattern";
import { membersByGroup } from "./people";

const MAX_SUBJECTS_SHOWN = 100;
const MAX_MEMBERS_SHOWN = 20;

/**
 * Returns the role bindings, in the order of their file, and then the grants. With a search, each binding lists only the users, groups and
 * service accounts that match the search.
 */
export function bindingViews(
  policy: Policy,
  seen: readonly User[],
  search: string,
  isSynced: (provider: Provider) => boolean,
): BindingView[] {
  const matches = matcherFor(search);
  const members = membersByGroup(policy, seen);
  const membersOf = (subject: Subject): string[] => [...(members.get(subjectKey(subject)) ?? [])];
  const entries = [...policy.bindings.map((binding) => ({ binding, grant: undefined })), ...grantBindingsOf(policy)];
  return entries.flatMap(({ binding, grant }) => {
    const { roleName, metadata, place, subjects, expiresAt } = binding;
    const heading = [roleName, ...metadata.map(({ value }) => value)].join(" ");
    const matching = subjects.filter((subject) =>
      matches([heading, subject.kind, providerOf(subject), fullNameOf(subject), membersOf(subject)].join(" ")),
    );
    if (matching.length === 0 && !matches(heading)) return [];
    const shown = matching
      .slice(0, MAX_SUBJECTS_SHOWN)
      .map((subject) => subjectView(subject, isSynced, membersOf(subject)));
    return {
      roleName,
      metadata: [...metadata],
      place,
      subjects: shown,
      subjectCount: matching.length,
      expiresAt: expiresAt ?? null,
      isExpired: expiresAt !== undefined && expiresAt <= Date.now(),
      grant: grant ? { requestId: grant.requestId } : null,
    };
  });
}

function subjectView(
  subject: Subject,
  isSynced: (provider: Provider) => boolean,
  members: string[],
): BindingSubjectView {
  const seen = members.toSorted().slice(0, MAX_MEMBERS_SHOWN);
  return {
    kind: subject.kind,
    provider: providerOf(subject),
    name: fullNameOf(subject),
    members: subject.kind === "group" ? { seen, total: members.length, synced: isSynced(subject.provider) } : null,
  };
}

function providerOf(subject: Subject): string | null {
  return subject.kind === "serviceAccount" ? null : subject.provider;
}
