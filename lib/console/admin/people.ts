import type { Identity } from "@/lib/policy/identity";
import type { Policy } from "@/lib/policy/policy";
import type { Person, Principal } from "@/lib/policy/principals";
import { identityOfWho } from "@/lib/policy/question";
import { keysOfIdentity, subjectKey } from "@/lib/policy/subject";
import { refusal } from "@/lib/console/problem";
import type { Runtime } from "@/lib/console/runtime";
import type { PrincipalView } from "@/lib/console/shapes/admin-access";

/** Those seen since start and the members of synced groups, each once, with the groups that a request would have now. */
export function knownPeople({ auth, directories }: Runtime): Person[] {
  const people = new Map<string, Person>();
  for (const person of auth.seenUsers()) {
    if (person.kind === "role") continue;
    const isSynced = person.kind === "user" && directories.usesDirectory(person.provider);
    people.set(subjectKey(person), isSynced ? { ...person, groups: directories.groupsOf(person) } : person);
  }
  for (const member of directories.members()) {
    if (member.kind !== "role" && !people.has(subjectKey(member))) people.set(subjectKey(member), member);
  }
  return [...people.values()];
}

export interface Resolved {
  identity: Identity;
  /** Only a login tells this user's groups, and there has been none here. */
  groupsUnknown: boolean;
}

/** Whom the typed words mean, with the groups that are known of them and the one that is supposed. */
export function resolveWho({ who, group }: { who: string; group: string }, policy: Policy, runtime: Runtime): Resolved {
  let typed: Identity;
  try {
    typed = identityOfWho(who, group ? [group] : [], policy);
  } catch (error) {
    throw refusal("invalid-input", (error as Error).message);
  }
  if (typed.kind !== "user" || typed.name === "") return { identity: typed, groupsUnknown: false };

  const keys = new Set(keysOfIdentity({ ...typed, nameIsEmail: true, groups: [] }));
  const known = knownPeople(runtime).find(
    (person) => person.kind === "user" && keysOfIdentity({ ...person, groups: [] }).some((key) => keys.has(key)),
  );
  if (known?.kind === "user") {
    return { identity: { ...known, groups: [...known.groups, ...typed.groups] }, groupsUnknown: false };
  }
  const { provider } = typed;
  return { identity: typed, groupsUnknown: policy.claimGroups.has(provider) && runtime.auth.usesClaims(provider) };
}

export function principalView({ kind, provider, name, displayName, who }: Principal): PrincipalView {
  return { kind, provider, name, displayName, who };
}
