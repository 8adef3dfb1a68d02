import { z } from "zod";
import { defineOperation } from "@/lib/gate/operation";
import { fullNameOf, type Subject } from "@/lib/policy/subject";
import { approvalPolicySchema, type NamedSubject } from "./approvals.schemas";
import { ADMIN_OPERATION } from "./policy.schemas";
import { selectorTexts } from "./views/evidence";

export const getApprovalPolicy = defineOperation({
  ...ADMIN_OPERATION,
  summary: "The roles that people may ask for, and the changes that need a second person",
  path: "/admin/approvals",
  page: "/admin/approvals",
  input: z.object({}),
  output: approvalPolicySchema,
  run: (_input, { policy }) => ({
    requestableRoles: policy.requestableRoles.map(({ subjects, approvers, ...entry }) => ({
      roleName: entry.roleName,
      subjects: subjects.map(namedSubject),
      approvers: approvers.map(namedSubject),
      approvals: entry.approvals,
      maxDurationMs: entry.maxDurationMs,
      place: entry.place,
    })),
    approvalRules: policy.approvalRules.map(({ actions, includes, excludes, clusters, place }) => ({
      actions: [...actions],
      includes: selectorTexts(includes),
      excludes: selectorTexts(excludes) ?? [],
      clusters: selectorTexts(clusters),
      place,
    })),
  }),
});

function namedSubject(subject: Subject): NamedSubject {
  const provider = subject.kind === "serviceAccount" ? null : subject.provider;
  return { kind: subject.kind, provider, name: fullNameOf(subject) };
}
