import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { watched } from "@/app/watched";
import { RolesView } from "@/components/admin/roles-view";
import { listRoles } from "@/lib/operations/admin/policy.operations";
import type { RouteProps } from "@/lib/server/next/page";

function RolesPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("roles", listRoles, props, {
    body: (list, { query }) => <RolesView list={list} query={query} />,
  });
}

export default watched(RolesPage);
