import { askEach } from "@/lib/collections/ask-each";
import { registryFailureOf } from "@/lib/registry/failure";
import type { Candidate, Subjects, SubjectVersion } from "@/lib/registry/subjects";
import type { ClusterContext } from "@/lib/console/operation";
import { refusal } from "@/lib/console/problem";
import { reachesHidden, seesSubject } from "./access";
import { INCOMPATIBLE, INVALID_SCHEMA } from "./problem";

const MAX_REASON_CHARACTERS = 3000;
const MAX_VERSIONS_READ = 200;

const cut = (text: string): string =>
  text.length > MAX_REASON_CHARACTERS ? `${text.slice(0, MAX_REASON_CHARACTERS)}…` : text;

/** Gives the version that already holds the schema, if any. Refuses a schema that the registry would not take. */
export async function checkSchema(
  subject: string,
  candidate: Candidate,
  subjects: Subjects,
  context: ClusterContext,
): Promise<SubjectVersion | undefined> {
  const latest = await subjects.version(subject, "latest");
  // An alias answers with the subject that it stands for.
  if (latest) requireNameable(latest.subject, context);
  await requireReferences(candidate, subjects, context);
  try {
    const objections = await subjects.objections(subject, candidate);
    const existing = latest && (await subjects.find(subject, candidate));
    if (existing || !objections) return existing;
    const reasons = (await mayReadReasons(subject, candidate, subjects, context))
      ? cut(objections.join(" "))
      : "The reasons would quote schemas that your roles do not show.";
    throw refusal("conflict", `${INCOMPATIBLE} ${reasons}`);
  } catch (error) {
    const rejection = registryFailureOf(error)?.rejection;
    if (rejection?.error_code !== INVALID_SCHEMA) throw error;
    const quotesOthers =
      candidate.references.length > 0 &&
      (!context.may("viewSchemas") || (await reachesHidden([candidate], subjects, context)));
    throw quotesOthers ? error : refusal("invalid-input", `schema: ${cut(rejection.message)}`);
  }
}

/** As for a new topic, the refusal is the same whether or not the subject exists. */
export function requireNameable(subject: string, context: ClusterContext): void {
  if (seesSubject(subject, context)) return;
  throw refusal("missing-action", "A subject that is named after a topic needs the action seeTopic on that topic.", {
    missingAction: "seeTopic",
  });
}

async function requireReferences(
  { references }: Candidate,
  subjects: Subjects,
  context: ClusterContext,
): Promise<void> {
  const usable = await askEach(references, async ({ subject, version }) => {
    const found = seesSubject(subject, context) && (await subjects.version(subject, version));
    return !!found && seesSubject(found.subject, context);
  });
  const index = usable.indexOf(false);
  if (index >= 0)
    throw refusal("invalid-input", `references[${index}]: this version does not exist, or your roles do not show it.`);
}

/** The registry's reasons quote the earlier versions, and what either side refers to. */
async function mayReadReasons(
  subject: string,
  candidate: Candidate,
  subjects: Subjects,
  context: ClusterContext,
): Promise<boolean> {
  if (!context.may("viewSchemas")) return false;
  const checked = await subjects.versionsToMatch(subject);
  if (checked.length > MAX_VERSIONS_READ) return false;
  const earlier = await askEach(checked, (version) => subjects.version(subject, version));
  return !(await reachesHidden([candidate, ...earlier.flatMap((each) => each ?? [])], subjects, context));
}
