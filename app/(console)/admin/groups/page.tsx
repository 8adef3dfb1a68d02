import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { watched } from "@/app/watched";
import { BoundGroupsView } from "@/components/admin/groups-view";
import { listBoundGroups } from "@/lib/operations/admin/groups.operations";
import type { RouteProps } from "@/lib/server/next/page";

function BoundGroupsPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("groups", listBoundGroups, props, {
    body: (list, { query }) => <BoundGroupsView list={list} query={query} />,
  });
}

export default watched(BoundGroupsPage);
