import { z } from "zod";
import { ruleFields } from "@/lib/operations/common/record-rules";

export const ownPermissionSchema = z.object({
  resource: z.string(),
  hasNames: z.boolean(),
  actions: z.array(z.string()),
  includes: z
    .array(z.string())
    .nullable()
    .describe("The names or patterns that the permission applies to. Null means every name."),
  hasExceptions: z
    .boolean()
    .describe(
      "Whether the permission excludes some names. They are not listed, since they may be hidden from the caller.",
    ),
  clusters: z
    .array(z.string())
    .nullable()
    .describe("The clusters that the permission applies to. Null means every cluster."),
  ...ruleFields,
});

export const ownGrantSchema = z.object({
  requestId: z.string(),
  roleName: z.string(),
  topic: z.string().nullable().describe("The only topic that the grant covers, if it was asked for so."),
  cluster: z.string().nullable().describe("The only cluster that the grant covers, if it was asked for so."),
  expiresAt: z.number().describe("When the grant runs out, in epoch milliseconds."),
});

export const meSchema = z.object({
  kind: z.enum(["user", "serviceAccount", "anonymous"]),
  name: z.string(),
  displayName: z.string().nullable(),
  provider: z.string().nullable(),
  groups: z.array(z.string()).describe("The caller's user groups that some role binding names."),
  roles: z.array(
    z.object({
      name: z.string(),
      description: z.string().nullable(),
      direct: z.boolean().describe("Whether the caller has this role directly, and not only through a group."),
      groups: z.array(z.string()).describe("The groups through which the caller has this role."),
      expiresAt: z.number().nullable().describe("When the caller loses this role, in epoch milliseconds."),
      grant: ownGrantSchema.nullable().describe("Set if the caller holds this role by request, and not by a binding."),
      permissions: z.array(ownPermissionSchema),
    }),
  ),
});

export type Me = z.infer<typeof meSchema>;
export type OwnGrant = z.infer<typeof ownGrantSchema>;
export type OwnPermission = z.infer<typeof ownPermissionSchema>;
