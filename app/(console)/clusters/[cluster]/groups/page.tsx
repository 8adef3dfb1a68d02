import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { GroupsView } from "@/components/groups/groups-view";
import { ProblemPage } from "@/components/ui/page/problem-view";
import { listGroups } from "@/lib/operations/groups/groups.operations";
import { load, type RouteProps } from "@/lib/server/next/page";

async function GroupsPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(listGroups, props);
  if (!outcome.ok) return <ProblemPage title="Consumer groups" problem={outcome.problem} />;
  return <GroupsView {...await addressOf(props)} list={outcome.data} />;
}

export default watched(GroupsPage);
