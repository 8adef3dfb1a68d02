import { z } from "zod";
import type { ClusterContext } from "@/lib/gate/operation";
import type { Target } from "@/lib/gate/target";
import { type Change, defineWrite } from "@/lib/gate/write";
import { readBack } from "@/lib/kafka/client/read-back";
import { clusterName, upperCaseEnum } from "@/lib/operations/common/fields";
import { undefinedIfRegistryFailed } from "@/lib/registry/failure";
import { indentSchema } from "@/lib/registry/indent";
import { subjectsOf, topicsOfSubjects, versionsOf } from "./subject-access";
import { checkSchema, explainRefusal, requireTopicOfSubject } from "./check-schema";
import { rethrowWithReason } from "./problem";
import {
  type LevelChange,
  levelChangeSchema,
  COMPATIBILITY_LEVELS,
  registrationSchema,
  registryNumber,
  subjectName,
} from "./subjects.schemas";

const MAX_SCHEMA_CHARACTERS = 1_000_000;
const MAX_REFERENCES = 200;

const subjectFields = { cluster: clusterName, subject: subjectName };

export const registerSchema = defineWrite({
  summary: "Register a new version of a subject. A dry run checks that the schema is valid and compatible",
  method: "POST",
  path: "/clusters/{cluster}/schemas/subject/versions",
  permission: { on: "cluster", action: "createSchema" },
  input: z.object({
    ...subjectFields,
    // `trim` also removes the byte-order mark that a schema file may start with.
    schema: z.string().trim().min(1).max(MAX_SCHEMA_CHARACTERS),
    schemaType: upperCaseEnum(["AVRO", "PROTOBUF", "JSON"]).default("AVRO"),
    references: z
      .array(z.strictObject({ name: z.string().min(1).max(1000), subject: subjectName, version: registryNumber }))
      .max(MAX_REFERENCES)
      .default([]),
  }),
  output: registrationSchema,
  details: ({ subject, schemaType, references }) => ({
    subject,
    schemaType,
    references: references.length,
    topics: topicsOfSubjects(subject),
  }),
  async prepare({ subject, schema, schemaType, references }, context) {
    const subjects = subjectsOf(context);
    requireTopicOfSubject(subject, context);
    const candidate = { schema, schemaType, references };
    const existing = await checkSchema(subject, candidate, subjects, context);
    const preview = {
      subject,
      schema: indentSchema(candidate),
      version: existing?.version ?? null,
      id: existing?.id ?? null,
    };
    if (existing) return { preview };
    async function apply(): Promise<typeof preview> {
      await subjects.register(subject, candidate).catch(explainRefusal(subject, candidate, subjects, context));
      const stored = await readBack(() => subjects.find(subject, candidate), Boolean).catch(undefinedIfRegistryFailed);
      return { ...preview, version: stored?.version ?? null, id: stored?.id ?? null };
    }
    async function target(): Promise<Target> {
      const latest = await subjects.version(subject, "latest").catch(rethrowWithReason(context));
      return { topics: topicsOfSubjects(subject), facts: { schemas: [latest?.version, latest?.id] } };
    }
    return { preview, apply, target };
  },
});

async function prepareLevel(
  subject: string | undefined,
  level: string | null,
  context: ClusterContext,
): Promise<Change<LevelChange>> {
  const subjects = subjectsOf(context);
  if (subject !== undefined) await versionsOf(subject, subjects, context).catch(rethrowWithReason(context));
  const before = await subjects.level(subject);
  async function apply(): Promise<LevelChange> {
    await subjects.setLevel(subject, level).catch(rethrowWithReason(context));
    const now = await readBack(
      () => subjects.level(subject),
      (found) => found === level,
    ).catch(undefinedIfRegistryFailed);
    return { before, level: now === undefined ? level : now };
  }
  const preview = { before, level };
  if (before === level) return { preview };
  const topics = subject === undefined ? [] : topicsOfSubjects(subject);
  return { preview, apply, target: () => ({ topics, facts: { setting: before } }) };
}

export const setSubjectLevel = defineWrite({
  summary: "Set a subject's compatibility level",
  method: "PUT",
  path: "/clusters/{cluster}/schemas/subject/compatibility",
  permission: { on: "cluster", action: "manageSchemaRegistry" },
  input: z.object({
    ...subjectFields,
    level: upperCaseEnum(COMPATIBILITY_LEVELS)
      .nullable()
      .describe("The new compatibility level. Null makes the subject use the registry's default level."),
  }),
  output: levelChangeSchema,
  details: ({ subject, level }) => ({ subject, level, topics: topicsOfSubjects(subject) }),
  prepare: ({ subject, level }, context) => prepareLevel(subject, level, context),
});

export const setDefaultLevel = defineWrite({
  summary: "Set the compatibility level of every subject that has none of its own",
  method: "PUT",
  path: "/clusters/{cluster}/schemas/compatibility",
  permission: { on: "cluster", action: "manageSchemaRegistry" },
  input: z.object({ cluster: clusterName, level: upperCaseEnum(COMPATIBILITY_LEVELS) }),
  output: levelChangeSchema,
  details: ({ level }) => ({ level }),
  prepare: ({ level }, context) => prepareLevel(undefined, level, context),
});
