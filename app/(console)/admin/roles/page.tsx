import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { AdminList } from "@/components/admin/admin-list";
import { RoleList } from "@/components/admin/role-list";
import { listRoles } from "@/lib/console/admin/admin";
import type { RouteProps } from "@/lib/console/page";

export default function RolesPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("roles", listRoles, props, {
    body: (list, { query }) => (
      <AdminList
        things="roles"
        list={list}
        searching={Boolean(query.search)}
        note="Permissions only add up: an exclusion narrows its own row alone."
      >
        <RoleList roles={list.items} />
      </AdminList>
    ),
  });
}
