import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { Download } from "lucide-react";
import { AdminList } from "@/components/admin/admin-list";
import { UserTable } from "@/components/admin/user-table";
import { api } from "@/components/routes";
import { buttonClass } from "@/components/ui/button";
import { listUsers } from "@/lib/console/admin/admin";
import type { RouteProps } from "@/lib/console/page";

export default function UsersPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("users", listUsers, props, {
    body: (list, { query }) => (
      <AdminList
        things="users"
        list={list}
        searching={Boolean(query.search)}
        note="Members of a group that is not synced appear once seen, so the list may be incomplete."
        action={
          <a href={api.admin("review")} download className={buttonClass()}>
            <Download />
            Access review (CSV)
          </a>
        }
      >
        <UserTable users={list.items} />
      </AdminList>
    ),
  });
}
