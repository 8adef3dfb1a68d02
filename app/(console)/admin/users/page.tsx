import type { ReactNode } from "react";
import { AdminList } from "@/components/admin/admin-list";
import { UserTable } from "@/components/admin/user-table";
import { listUsers } from "@/lib/console/admin";
import { load, type RouteProps } from "@/lib/console/page";

export default async function UsersPage(props: RouteProps): Promise<ReactNode> {
  return (
    <AdminList
      tab="users"
      outcome={await load(listUsers, props)}
      searching={Boolean((await props.searchParams)?.search)}
      note="Members of a group appear once this server has seen them, so the list may be incomplete."
    >
      {(users) => <UserTable users={users} />}
    </AdminList>
  );
}
