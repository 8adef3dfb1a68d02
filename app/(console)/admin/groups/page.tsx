import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { AdminList } from "@/components/admin/admin-list";
import { BoundGroupTable } from "@/components/admin/group-table";
import { AutoRefresh } from "@/components/ui/auto-refresh";
import { listBoundGroups } from "@/lib/console/admin/groups";
import type { RouteProps } from "@/lib/console/page";

export default function BoundGroupsPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("groups", listBoundGroups, props, {
    body: (list, { query }) => (
      <AdminList
        things="groups"
        list={list}
        searching={Boolean(query.search)}
        note="The groups that bindings mention. Search by group, role or member."
      >
        <BoundGroupTable groups={list.items} now={new Date().toISOString()} />
        <AutoRefresh everyMs={30_000} />
      </AdminList>
    ),
  });
}
