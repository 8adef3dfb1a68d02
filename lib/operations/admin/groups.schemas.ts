import { z } from "zod";
import { pageFields } from "@/lib/operations/common/listing";

const instant = z.iso.datetime().nullable();

const boundGroupSchema = z.object({
  provider: z.string(),
  name: z.string().describe("The group's name. A GitHub team is written as `organization/team`."),
  roles: z.array(z.string()),
  source: z
    .enum(["directory", "claim", "none"])
    .describe(
      "Where the members come from. With `claim`, they come from each user's sign-in, so only users who " +
        "have signed in are known.",
    ),
  status: z
    .enum(["synced", "pending", "stale", "off"])
    .nullable()
    .describe(
      "`stale`: the last sync failed, but the members from an earlier sync keep their roles. A `pending` or " +
        "`off` group gives nobody a role. Null if `source` is `claim`.",
    ),
  members: z.array(z.string()).describe("The first 200 members that match the search."),
  matchingCount: z.number(),
  memberCount: z.number(),
  syncedAt: instant.describe("When the members were last synced successfully."),
  lapsesAt: instant.describe("When the members lose the group's roles, unless a sync succeeds before then."),
  error: z.string().nullable(),
  note: z.string().nullable(),
});

export const boundGroupListSchema = z.object({ items: z.array(boundGroupSchema), ...pageFields });

export type BoundGroupView = z.infer<typeof boundGroupSchema>;
