import type { ReactNode } from "react";
import { AdminList } from "@/components/admin/admin-list";
import { BindingTable } from "@/components/admin/binding-table";
import { listBindings } from "@/lib/console/admin";
import { load, type RouteProps } from "@/lib/console/page";

export default async function BindingsPage(props: RouteProps): Promise<ReactNode> {
  return (
    <AdminList
      tab="bindings"
      outcome={await load(listBindings, props)}
      searching={Boolean((await props.searchParams)?.search)}
      note="A group shows the members seen since this server started, so its list may be incomplete."
    >
      {(bindings) => <BindingTable bindings={bindings} />}
    </AdminList>
  );
}
