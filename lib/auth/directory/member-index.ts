import type { Provider } from "@/lib/policy/identity";
import { subjectKey } from "@/lib/policy/subject";
import type { Member } from "./directory";
import type { SyncedGroup } from "./synced-group";

export interface PersonName {
  provider: Provider;
  name: string;
  id?: string;
}

/** Handles and Okta logins can pass to someone else, so their permanent id decides wherever it is known. */
export function personKey({ provider, name, id }: PersonName): string {
  const joinsOnId = id !== undefined && (provider === "Okta" || provider === "GitHub");
  return joinsOnId ? `${provider}:${id}` : subjectKey({ kind: "user", provider, name });
}

/** From a person to the groups that listed them. */
export class MemberIndex {
  private readonly groups = new Map<string, Set<SyncedGroup>>();

  groupsOf(person: PersonName): SyncedGroup[] {
    return [...(this.groups.get(personKey(person)) ?? [])];
  }

  replace(group: SyncedGroup, members: readonly Member[]): void {
    for (const key of keysOf(group.provider, group.lastMembers)) {
      const groups = this.groups.get(key);
      if (groups?.delete(group) && groups.size === 0) this.groups.delete(key);
    }
    for (const key of keysOf(group.provider, members)) {
      this.groups.set(key, (this.groups.get(key) ?? new Set()).add(group));
    }
  }
}

/** By name too, for the operator who asks about someone. */
function keysOf(provider: Provider, members: readonly Member[]): string[] {
  return members.flatMap(({ name, id }) => [personKey({ provider, name }), personKey({ provider, name, id })]);
}
