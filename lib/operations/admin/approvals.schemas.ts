import { z } from "zod";
import { placeSchema } from "./policy.schemas";

const subject = z.object({
  kind: z.enum(["user", "group", "serviceAccount"]),
  provider: z.string().nullable(),
  name: z.string(),
});

export const approvalPolicySchema = z.object({
  requestableRoles: z.array(
    z.object({
      roleName: z.string(),
      subjects: z.array(subject).describe("Who may ask."),
      approvers: z.array(subject),
      approvals: z.number().describe("How many approvers must agree. With 0, the role is granted at once."),
      maxDurationMs: z.number(),
      place: placeSchema,
    }),
  ),
  approvalRules: z.array(
    z.object({
      actions: z.array(z.string()),
      includes: z.array(z.string()).nullable().describe("Null means every name."),
      excludes: z.array(z.string()),
      clusters: z.array(z.string()).nullable().describe("Null means every cluster."),
      place: placeSchema,
    }),
  ),
});

export type NamedSubject = z.infer<typeof subject>;
export type ApprovalPolicy = z.infer<typeof approvalPolicySchema>;
