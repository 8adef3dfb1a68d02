import type { Identity } from "@/lib/policy/identity";
import { holdingsOf, type Policy } from "@/lib/policy/policy";
import { fullNameOf, type Subject } from "@/lib/policy/subject";
import { matcherFor, sorted } from "./listing";
import type { UserView } from "./shapes/admin";

/** Those seen since start, with their groups, and whoever else a binding names. */
export function userViews(policy: Policy, seen: readonly Identity[], search: string): UserView[] {
  const users: UserView[] = [];
  const covered = new Set<Subject>();
  const add = (identity: Identity): void => {
    if (identity.kind === "role") return;
    const ways = holdingsOf(policy, identity).flatMap(({ via }) => via ?? []);
    for (const { subject } of ways) covered.add(subject);
    const user = identity.kind === "user" ? identity : undefined;
    users.push({
      kind: identity.kind,
      provider: user?.provider ?? null,
      name: identity.name,
      displayName: user?.displayName ?? null,
      roles: ways.map(({ binding: { roleName, metadata, place }, subject }) => ({
        roleName,
        group: subject.kind === "group" ? fullNameOf(subject) : null,
        binding: { name: metadata.find(({ key }) => key === "name")?.value ?? null, place },
      })),
    });
  };

  seen.forEach(add);
  for (const subject of policy.bindings.flatMap(({ subjects }) => subjects)) {
    if (subject.kind === "group" || covered.has(subject)) continue;
    add(subject.kind === "user" ? { ...subject, groups: [] } : subject);
  }

  const matches = matcherFor(search);
  const matching = users.filter((user) => matches(searchTextOf(user)));
  return sorted(matching, "name", { name: ({ name }) => name.toLowerCase() });
}

function searchTextOf({ name, displayName, provider, roles }: UserView): string {
  const ways = roles.flatMap(({ roleName, group, binding }) => [roleName, group, binding.name]);
  return [name, displayName, provider, ...ways].join(" ");
}
