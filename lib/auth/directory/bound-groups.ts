import type { GroupName, Provider } from "@/lib/policy/identity";
import { mentionsOf, type Policy } from "@/lib/policy/policy";
import { subjectKey } from "@/lib/policy/subject";

export interface BoundGroup {
  provider: Provider;
  /** The group's name, spelled as in the first binding that mentions it. */
  name: GroupName;
  roles: Set<string>;
}

/** Every group that a binding or a requestable role mentions, with the roles bound to it. The map is keyed by `subjectKey`. */
export function boundGroupsOf(policy: Policy): Map<string, BoundGroup> {
  const groups = new Map<string, BoundGroup>();
  for (const { subjects } of mentionsOf(policy)) {
    for (const subject of subjects) {
      if (subject.kind !== "group") continue;
      const { provider, name, organization } = subject;
      const key = subjectKey(subject);
      const group = groups.get(key) ?? {
        provider,
        name: { name, ...(organization && { organization }) },
        roles: new Set(),
      };
      groups.set(key, group);
    }
  }
  for (const { roleName, subjects, expiresAt = Infinity } of policy.bindings) {
    if (Date.now() < expiresAt) for (const subject of subjects) groups.get(subjectKey(subject))?.roles.add(roleName);
  }
  return groups;
}
