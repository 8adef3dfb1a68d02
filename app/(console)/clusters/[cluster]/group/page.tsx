import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { GroupView } from "@/components/groups/group-view";
import { ProblemPage } from "@/components/ui/page/problem-view";
import { getGroup } from "@/lib/operations/groups/groups.operations";
import { getSession } from "@/lib/operations/session/session.operations";
import { load, peek, type RouteProps } from "@/lib/server/next/page";

async function GroupPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(getGroup, props);
  if (!outcome.ok) return <ProblemPage title="Consumer group" problem={outcome.problem} />;
  const session = await peek(getSession);
  return (
    <GroupView {...await addressOf(props)} detail={outcome.data} canManage={session.ok && session.data.canManage} />
  );
}

export default watched(GroupPage);
