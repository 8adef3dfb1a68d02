import type { ReactNode } from "react";
import { AdminList } from "@/components/admin/admin-list";
import { RoleList } from "@/components/admin/role-list";
import { listRoles } from "@/lib/console/admin";
import { load, type RouteProps } from "@/lib/console/page";

export default async function RolesPage(props: RouteProps): Promise<ReactNode> {
  return (
    <AdminList
      tab="roles"
      outcome={await load(listRoles, props)}
      searching={Boolean((await props.searchParams)?.search)}
      note="Permissions only add up: an exclusion narrows its own row alone."
    >
      {(roles) => <RoleList roles={roles} />}
    </AdminList>
  );
}
