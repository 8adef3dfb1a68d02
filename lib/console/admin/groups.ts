import { z } from "zod";
import { boundGroupViews } from "./group-views";
import { pageOf, pagingFields } from "@/lib/console/listing";
import { defineOperation } from "@/lib/console/operation";
import { MANAGING } from "./managing";
import { boundGroupListSchema } from "@/lib/console/shapes/admin-groups";

export const listBoundGroups = defineOperation({
  ...MANAGING,
  summary: "Each group that a binding mentions, with its members, last sync and error",
  path: "/admin/groups",
  page: "/admin/groups",
  input: z.object(pagingFields),
  output: boundGroupListSchema,
  run: (input, { policy, runtime }) => pageOf(boundGroupViews(policy, runtime, input.search), input),
});
