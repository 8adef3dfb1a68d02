import { ProblemError } from "@/lib/gate/problem";
import type { Runtime } from "@/lib/gate/runtime";
import type { PrincipalView } from "@/lib/operations/admin/access.schemas";
import type { Principal } from "@/lib/policy/analysis/principals";
import { identityOfWho, QuestionError } from "@/lib/policy/analysis/question";
import type { Identity, User } from "@/lib/policy/identity";
import { mentionsOf, type Policy } from "@/lib/policy/policy";
import { keysOfIdentity, keysOfSubject, subjectKey } from "@/lib/policy/subject";

/**
 * Returns every user whom Tyto knows of: those who have signed in, and the members of groups that are synced from a
 * directory. Each user appears once, with the groups of their last sign-in or of the directory's last sync.
 */
export function knownPeople(runtime: Runtime): User[] {
  const people = new Map(runtime.people.all().map((person) => [subjectKey(person), person]));
  for (const member of runtime.directories.members()) {
    if (!people.has(subjectKey(member))) people.set(subjectKey(member), member);
  }
  return [...people.values()];
}

/**
 * Returns the known members of each user group, keyed by the group's `subjectKey`. Some providers report a user's
 * groups only in a token claim at sign-in. Tyto cannot list such a group, so it learns of each member only when that
 * member signs in.
 */
export function membersByGroup(policy: Policy, people: readonly User[]): Map<string, Set<string>> {
  const members = new Map<string, Set<string>>();
  // Several spellings in the policy can match one group of a user's, as `ops` and `/ops` do in Keycloak.
  const groupsByKey = new Map<string, Set<string>>();
  for (const subject of mentionsOf(policy).flatMap(({ subjects }) => subjects)) {
    if (subject.kind !== "group") continue;
    for (const key of keysOfSubject(subject)) {
      groupsByKey.set(key, (groupsByKey.get(key) ?? new Set<string>()).add(subjectKey(subject)));
    }
  }
  for (const identity of people) {
    for (const group of keysOfIdentity(identity).flatMap((key) => [...(groupsByKey.get(key) ?? [])])) {
      members.set(group, (members.get(group) ?? new Set<string>()).add(identity.name));
    }
  }
  return members;
}

export interface ResolvedWho {
  identity: Identity;
  /**
   * True if Tyto cannot know this user's groups: the provider reports them only in a token claim at sign-in, and Tyto
   * knows of no sign-in by the user.
   */
  groupsUnknown: boolean;
}

/**
 * Turns the text that an operator typed in the admin panel, such as `PROVIDER:NAME` or `role:NAME`, into an identity
 * whose access can be checked. A user gets the groups that Tyto knows them to be in, plus `group` if the operator gave
 * one.
 */
export function resolveWho(
  { who, group }: { who: string; group: string },
  policy: Policy,
  runtime: Runtime,
): ResolvedWho {
  let typed: Identity;
  try {
    typed = identityOfWho(who, group ? [group] : [], policy);
  } catch (error) {
    if (error instanceof QuestionError) throw new ProblemError("invalid-input", error.message);
    throw error;
  }
  // Only a real user has groups to look up. A user with an empty name is a stand-in for "any member of a group".
  if (typed.kind !== "user" || typed.name === "") return { identity: typed, groupsUnknown: false };

  const keys = new Set(keysOfIdentity({ ...typed, nameIsEmail: true, groups: [] }));
  const known = [...runtime.auth.refusedUsers(), ...knownPeople(runtime)].find((person) =>
    keysOfIdentity({ ...person, groups: [] }).some((key) => keys.has(key)),
  );
  if (known) {
    return { identity: { ...known, groups: [...known.groups, ...typed.groups] }, groupsUnknown: false };
  }
  const { provider } = typed;
  return { identity: typed, groupsUnknown: policy.claimGroups.has(provider) && runtime.auth.usesClaims(provider) };
}

export function principalView({ kind, provider, name, displayName, who }: Principal): PrincipalView {
  return { kind, provider, name, displayName, who };
}
