import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { watched } from "@/app/watched";
import { UsersView } from "@/components/admin/users-view";
import { listUsers } from "@/lib/operations/admin/policy.operations";
import type { RouteProps } from "@/lib/server/next/page";

function UsersPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("users", listUsers, props, {
    body: (list, { query }) => <UsersView list={list} query={query} />,
  });
}

export default watched(UsersPage);
