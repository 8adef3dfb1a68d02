import { z } from "zod";
import { bindingViews } from "./admin-bindings";
import { roleViews } from "./admin-roles";
import { userViews } from "./admin-users";
import { pageOf, pagingFields } from "./listing";
import { defineOperation } from "./operation";
import { bindingListSchema, roleListSchema, userListSchema } from "./shapes/admin";

const adminList = {
  method: "GET",
  input: z.object(pagingFields),
  permission: { on: "application", action: "canManageKowl" },
} as const;

export const listRoles = defineOperation({
  ...adminList,
  summary: "The roles in force, with primitive actions expanded",
  path: "/admin/roles",
  page: "/admin/roles",
  output: roleListSchema,
  run: (input, { policy, runtime }) => ({
    ...pageOf(roleViews(policy, [...runtime.clusters.keys()], input.search), input),
    diagnostics: [...policy.diagnostics],
  }),
});

export const listBindings = defineOperation({
  ...adminList,
  summary: "The role bindings in force, with the members seen of each group",
  path: "/admin/bindings",
  page: "/admin/bindings",
  output: bindingListSchema,
  run: (input, { policy, runtime }) => ({
    ...pageOf(bindingViews(policy, runtime.auth.seenUsers(), input.search), input),
    diagnostics: [...policy.diagnostics],
  }),
});

export const listUsers = defineOperation({
  ...adminList,
  summary: "Everyone bound by name or seen since start, with their roles and what gave each",
  path: "/admin/users",
  page: "/admin/users",
  output: userListSchema,
  run: (input, { policy, runtime }) => ({
    ...pageOf(userViews(policy, runtime.auth.seenUsers(), input.search), input),
    diagnostics: [...policy.diagnostics],
  }),
});
