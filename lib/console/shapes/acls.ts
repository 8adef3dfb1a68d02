import { z } from "zod";
import { pageFields } from "../listing";
import { freshnessFields } from "./common";

export const aclListSchema = z.object({
  items: z.array(
    z.object({
      principal: z.string(),
      host: z.string(),
      permission: z.string().describe("ALLOW or DENY. Here and below, a value unknown to Tyto is UNKNOWN(n)."),
      operation: z.string().describe("READ, WRITE, DESCRIBE_CONFIGS, …"),
      resourceType: z.string().describe("TOPIC, GROUP, CLUSTER, …"),
      resourceName: z.string(),
      patternType: z.string().describe("LITERAL or PREFIXED."),
    }),
  ),
  ...pageFields,
  authorizer: z.boolean().describe("False when the cluster has none, so that every client may do everything."),
  ...freshnessFields,
});
export type AclList = z.infer<typeof aclListSchema>;
