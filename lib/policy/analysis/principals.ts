import type { Identity, Provider } from "@/lib/policy/identity";
import { type Binding, roleAssignmentsOf, type Policy } from "@/lib/policy/policy";
import { fullNameOf, keysOfIdentity, keysOfSubject, type Subject, subjectKey } from "@/lib/policy/subject";

export type PersonIdentity = Exclude<Identity, { kind: "role" }>;

/**
 * A user, group or service account that the admin panel or a policy comparison can list. For a group, Tyto shows the
 * access of an imaginary member who has no roles except through that group.
 */
export interface Principal {
  kind: Subject["kind"];
  provider: Provider | null;
  name: string;
  displayName: string | null;
  /** The principal in the syntax that `identityOfWho` parses, such as `OIDC:developer` or `group:Okta:ops`. */
  who: string;
  identity: PersonIdentity;
}

/**
 * Lists the `known` users (those whose groups Tyto knows), and then every other user, group and service account that a
 * grant or a role binding in one of the policies names. Nobody is listed twice.
 */
export function principalsOf(
  policies: readonly { bindings: readonly Pick<Binding, "subjects">[]; grants?: Policy["grants"] }[],
  known: readonly PersonIdentity[],
): Principal[] {
  const principals = known.map((person) => principalOf(person, person));
  const covered = new Set(known.flatMap((person) => keysOfIdentity(withoutGroups(person))));
  for (const { asker } of policies.flatMap(({ grants }) => grants ?? [])) {
    const keys = keysOfIdentity(withoutGroups(asker));
    if (keys.some((key) => covered.has(key))) continue;
    for (const key of keys) covered.add(key);
    principals.push(principalOf(asker, asker));
  }
  for (const subject of policies.flatMap(({ bindings }) => bindings).flatMap(({ subjects }) => subjects)) {
    if (keysOfSubject(subject).some((key) => covered.has(key))) continue;
    covered.add(subjectKey(subject));
    principals.push(principalOf(subject, standInFor(subject)));
  }
  return principals;
}

/** The subject in the syntax that `identityOfWho` parses. */
export function whoOf(subject: Subject): string {
  return principalOf(subject, standInFor(subject)).who;
}

export function roleNamesOf(policy: Policy, identity: Identity): string[] {
  return [...new Set(roleAssignmentsOf(policy, identity).map(({ role }) => role.name))].sort();
}

function withoutGroups(person: PersonIdentity): PersonIdentity {
  return person.kind === "user" ? { ...person, groups: [] } : person;
}

function standInFor(subject: Subject): PersonIdentity {
  if (subject.kind === "serviceAccount") return { kind: subject.kind, name: subject.name };
  const { provider, name } = subject;
  if (subject.kind === "user") return { kind: "user", provider, name, groups: [] };
  // A group is represented by a member whose name is empty. No binding can have an empty name, so this member gets
  // roles only through the group.
  return { kind: "user", provider, name: "", groups: [{ name, organization: subject.organization }] };
}

function principalOf(named: Subject | PersonIdentity, identity: PersonIdentity): Principal {
  const { kind } = named;
  const name = fullNameOf(named);
  const user = identity.kind === "user" ? identity : undefined;
  const who = `${kind === "group" ? "group:" : ""}${user?.provider ?? kind}:${name}`;
  return { kind, provider: user?.provider ?? null, name, displayName: user?.displayName ?? null, who, identity };
}
