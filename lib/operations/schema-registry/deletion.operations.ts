import { z } from "zod";
import { mapConcurrently } from "@/lib/concurrency/map-concurrently";
import { without } from "@/lib/collections/lists";
import { ProblemError } from "@/lib/gate/problem";
import type { Target } from "@/lib/gate/target";
import { defineWrite, switchField } from "@/lib/gate/write";
import { readBack } from "@/lib/kafka/client/read-back";
import { clusterName } from "@/lib/operations/common/fields";
import { undefinedIfRegistryFailed } from "@/lib/registry/failure";
import { noSuchSchema, subjectsOf, topicsOfSubjects, versionsOf } from "./subject-access";
import { rethrowWithReason } from "./problem";
import { registryNumber, type SchemaDeletion, schemaDeletionSchema, subjectName } from "./subjects.schemas";

const NO_SOFT_DELETE = "This registry has no soft delete, so deleting is permanent.";
const WAS_PERMANENT = "A soft delete was asked for, but the registry deleted permanently.";
const UNCONFIRMED = "The registry accepted the request, but Tyto could not check which versions are left.";

export const deleteSchema = defineWrite({
  summary: "Delete a subject or one of its versions. A soft delete must come before a permanent one",
  method: "DELETE",
  path: "/clusters/{cluster}/schemas/subject",
  permission: { on: "cluster", action: "deleteSchema" },
  input: z.object({
    cluster: clusterName,
    subject: subjectName,
    version: registryNumber.optional().describe("The version to delete. By default, every version."),
    permanent: switchField,
  }),
  output: schemaDeletionSchema,
  details: ({ subject, version, permanent }) => ({ subject, version, permanent, topics: topicsOfSubjects(subject) }),
  async prepare({ subject, version, permanent }, context) {
    const subjects = subjectsOf(context);
    const all = await versionsOf(subject, subjects, context).catch(rethrowWithReason(context));
    const named = version === undefined ? all : all.filter((each) => each.version === version);
    if (named.length === 0) throw noSuchSchema();
    if (permanent && subjects.softDeletes && named.some(({ deleted }) => !deleted))
      throw new ProblemError("conflict", "Only what is soft-deleted can be deleted permanently.");

    const versions = named.filter(({ deleted }) => permanent || !deleted).map((each) => each.version);
    const referrers = await mapConcurrently(versions, (each) => subjects.referrers({ subject, version: each }));
    const needed = versions.find((_, index) => referrers[index]?.length);
    if (needed)
      throw new ProblemError("conflict", `Another schema refers to version ${needed}. Delete that one first.`);

    const isPermanent = permanent || !subjects.softDeletes;
    const preview: SchemaDeletion = {
      subject,
      versions,
      permanent: isPermanent,
      subjectRemains: !isPermanent || versions.length < all.length,
      warnings: isPermanent && !permanent ? [NO_SOFT_DELETE] : [],
    };

    async function apply(): Promise<SchemaDeletion> {
      await subjects.remove(subject, version, permanent).catch(rethrowWithReason(context));
      context.auditDetails.permanent = isPermanent;
      const areGone = (left: number[]): boolean => without(versions, left).length === versions.length;
      const left = await readBack(() => subjects.versions(subject, isPermanent), areGone).catch(
        undefinedIfRegistryFailed,
      );
      if (left && !areGone(left))
        throw new ProblemError(
          "conflict",
          "The registry still lists what was to be deleted. Look again, then try once more.",
        );

      // Some registries silently delete permanently when asked for a soft delete, so check what is left.
      const kept = isPermanent ? left : await subjects.versions(subject, true).catch(undefinedIfRegistryFailed);
      if (!kept) return { ...preview, warnings: [...preview.warnings, UNCONFIRMED] };
      if (isPermanent || !areGone(kept)) return preview;
      context.auditDetails.permanent = true;
      return { ...preview, permanent: true, subjectRemains: kept.length > 0, warnings: [WAS_PERMANENT] };
    }

    // A subject that was deleted and registered again has the same version numbers, so compare the schemas' ids too.
    async function target(): Promise<Target> {
      const ids = await mapConcurrently(versions, async (each) => (await subjects.version(subject, each))?.id);
      return { topics: topicsOfSubjects(subject), facts: { schemas: [versions, ids] } };
    }
    return versions.length > 0 ? { preview, apply, target } : { preview };
  },
});
