import { rejectionOf } from "@/lib/registry/answers";
import type { Candidate, Place, Subjects } from "@/lib/registry/subjects";
import type { ClusterContext } from "@/lib/console/operation";
import { problemOf, refusal } from "@/lib/console/problem";

const MAX_REFERENCES_FOLLOWED = 200;
const REQUESTS_AT_ONCE = 8;

type Caller = Pick<ClusterContext, "may">;

/** The registry reads `:context:name` as a name inside a context, and `:.:name` as the plain name. */
export function topicOf(subject: string): string | null {
  return /^(?::[^:]*:)*(.+)-(?:key|value)$/s.exec(subject)?.[1] ?? null;
}

/** By name alone, so the answer is the same whether or not the topic exists. */
export function seesSubject(subject: string, { may }: Caller): boolean {
  const topic = topicOf(subject);
  return topic === null || may("seeTopic", topic);
}

/** For `details`, so that the audit log hides these subjects from those who cannot see their topics. */
export function topicsOf(...subjects: string[]): string[] {
  return [...new Set(subjects.flatMap((subject) => topicOf(subject) ?? []))];
}

/** Hidden and absent subjects, versions and ids share this one answer. */
export function noSuchSchema(): Error {
  return refusal("not-found", "This schema does not exist, or your roles do not show it.");
}

export function requireSubject(subject: string, caller: Caller): void {
  if (!seesSubject(subject, caller)) throw Object.assign(noSuchSchema(), { denial: true });
}

/** A subject's versions, oldest first. Refuses one that is hidden or absent. */
export async function versionsOf(
  subject: string,
  subjects: Subjects,
  caller: Caller,
): Promise<{ version: number; deleted: boolean }[]> {
  requireSubject(subject, caller);
  const [all, live] = await Promise.all([subjects.versions(subject, true), subjects.versions(subject, false)]);
  const first = all[0] && (await subjects.version(subject, all[0]));
  if (!first) throw noSuchSchema();
  // An alias answers with the subject that it stands for.
  requireSubject(first.subject, caller);
  const isLive = new Set(live);
  return all.map((version) => ({ version, deleted: !isLive.has(version) }));
}

/** Whether these schemas stand on a hidden subject, however indirectly. Too many references to follow count as yes. */
export async function reachesHidden(schemas: Candidate[], subjects: Subjects, caller: Caller): Promise<boolean> {
  const queue: Place[] = schemas.flatMap(({ references }) => references);
  const seen = new Set<string>();
  for (const { subject, version } of queue) {
    if (seen.has(`${version} ${subject}`)) continue;
    if (!seesSubject(subject, caller) || seen.add(`${version} ${subject}`).size > MAX_REFERENCES_FOLLOWED) return true;
    const found = await subjects.version(subject, version);
    if (found && !seesSubject(found.subject, caller)) return true;
    queue.push(...(found?.references ?? []));
  }
  return false;
}

/** Asks about each item, a few at a time. Past the time limit it starts no more, and the rest stay undefined. */
export async function askEach<Item, Answer>(
  items: Item[],
  ask: (item: Item) => Promise<Answer>,
  limitMs = Infinity,
): Promise<(Answer | undefined)[]> {
  const answers: (Answer | undefined)[] = items.map(() => undefined);
  const queue = items.entries();
  let deadline = Date.now() + limitMs;
  const work = async (): Promise<void> => {
    for (const [index, item] of queue) if (Date.now() < deadline) answers[index] = await ask(item);
  };
  await Promise.all(Array.from({ length: REQUESTS_AT_ONCE }, work)).finally(() => (deadline = 0));
  return answers;
}

/** The registry's own words are never passed on here: they may name a hidden subject. */
const REJECTIONS: Record<number, ["invalid-input" | "conflict", string]> = {
  409: ["conflict", "The schema is not compatible with the subject's earlier versions."],
  40901: ["conflict", "The schema is not compatible with the subject's earlier versions."],
  42201: ["invalid-input", "The registry finds the schema invalid."],
  42205: ["conflict", "The registry's mode does not allow this change."],
  42206: ["conflict", "Another schema refers to this one. Delete that one first."],
  42208: ["invalid-input", "The registry does not take this name for a subject."],
};

/** Runs work on the cluster's registry, and turns the registry's failures into refusals. */
export async function withRegistry<Result>(
  { registry }: ClusterContext,
  work: (subjects: Subjects) => Promise<Result>,
): Promise<Result> {
  if (!registry) throw refusal("not-found", "No schema registry is configured for this cluster.");
  try {
    return await work(registry.subjects);
  } catch (error) {
    const known = REJECTIONS[rejectionOf(error)?.error_code ?? 0];
    if (known) throw refusal(...known);
    const { message } = error as Error;
    if (problemOf(error) || !message.startsWith("the schema registry")) throw error;
    throw refusal("registry-failed", `T${message.slice(1)}.`);
  }
}
