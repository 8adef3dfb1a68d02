import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { AdminList } from "@/components/admin/admin-list";
import { BindingTable } from "@/components/admin/binding-table";
import { listBindings } from "@/lib/console/admin/admin";
import type { RouteProps } from "@/lib/console/page";

export default function BindingsPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("bindings", listBindings, props, {
    body: (list, { query }) => (
      <AdminList
        things="bindings"
        list={list}
        searching={Boolean(query.search)}
        note="A group that is not synced shows the members seen since this server started, so its list may be incomplete."
      >
        <BindingTable bindings={list.items} />
      </AdminList>
    ),
  });
}
