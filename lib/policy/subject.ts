import type { Place } from "./diagnostic";
import type { Identity, Provider } from "./identity";

export type SubjectName =
  | { readonly kind: "user"; readonly provider: Provider; readonly name: string }
  | { readonly kind: "group"; readonly provider: Provider; readonly name: string; readonly organization?: string }
  | { readonly kind: "serviceAccount"; readonly name: string };

export type Subject = SubjectName & { readonly place: Place };

const IGNORES_CASE: Record<"user" | "group", readonly Provider[]> = {
  user: ["Google", "GitHub", "Okta"],
  group: ["Google", "GitHub"],
};

/** ASCII only: Unicode's rules would turn the Kelvin sign into "k", and so one person into another. */
function foldCase(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** Equal for two spellings of one subject. */
export function subjectKey(subject: SubjectName): string {
  if (subject.kind === "serviceAccount") return JSON.stringify([subject.kind, subject.name]);
  const { kind, provider, name } = subject;
  const organization = kind === "group" && provider === "GitHub" ? foldCase(subject.organization ?? "") : "";
  return JSON.stringify([kind, provider, organization, IGNORES_CASE[kind].includes(provider) ? foldCase(name) : name]);
}

function emailKey(provider: Provider, name: string): string {
  return JSON.stringify(["email", provider, foldCase(name)]);
}

/** The claim values that mean a bound group. Keycloak sends the top-level group `ops` as `ops` or as `/ops`. */
export function claimValuesOf(provider: Provider, name: string): string[] {
  return provider === "Keycloak" && !name.startsWith("/") ? [name, `/${name}`] : [name];
}

/** A subject matches an identity when they share a key. */
export function keysOfSubject(subject: SubjectName): string[] {
  if (subject.kind === "group") {
    return claimValuesOf(subject.provider, subject.name).map((name) => subjectKey({ ...subject, name }));
  }
  const mayBeEmail = subject.kind === "user" && subject.name.includes("@");
  return mayBeEmail ? [subjectKey(subject), emailKey(subject.provider, subject.name)] : [subjectKey(subject)];
}

export function keysOfIdentity(identity: Exclude<Identity, { kind: "role" }>): string[] {
  if (identity.kind === "serviceAccount") return [subjectKey(identity)];
  const { provider, name, nameIsEmail, groups } = identity;
  return [
    subjectKey(identity),
    ...(nameIsEmail ? [emailKey(provider, name)] : []),
    ...groups.map((group) => subjectKey({ ...group, kind: "group", provider })),
  ];
}

/** A GitHub team reads `organization/team`. */
export function fullNameOf({ name, organization }: { name: string; organization?: string }): string {
  return organization === undefined ? name : `${organization}/${name}`;
}
