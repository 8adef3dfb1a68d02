import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { watched } from "@/app/watched";
import { BindingsView } from "@/components/admin/bindings-view";
import { listBindings } from "@/lib/operations/admin/policy.operations";
import type { RouteProps } from "@/lib/server/next/page";

function BindingsPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("bindings", listBindings, props, {
    body: (list, { query }) => <BindingsView list={list} query={query} />,
  });
}

export default watched(BindingsPage);
