import { z } from "zod";
import { boundGroupViews } from "./admin-group-views";
import { pageFields, pageOf, pagingFields } from "./listing";
import { defineOperation } from "./operation";
import { MANAGING } from "./shapes/admin";
import { boundGroupSchema } from "./shapes/admin-groups";

export const listBoundGroups = defineOperation({
  ...MANAGING,
  summary: "Each group that a binding mentions, with its members, last sync and error",
  path: "/admin/groups",
  page: "/admin/groups",
  input: z.object(pagingFields),
  output: z.object({ items: z.array(boundGroupSchema), ...pageFields }),
  run: (input, { policy, runtime }) => pageOf(boundGroupViews(policy, runtime, input.search), input),
});
