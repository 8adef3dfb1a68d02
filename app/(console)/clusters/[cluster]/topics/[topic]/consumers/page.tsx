import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { ConsumersTab } from "@/components/groups/consumers-tab";
import { ProblemView } from "@/components/ui/page/problem-view";
import { listTopicConsumers } from "@/lib/operations/groups/groups.operations";
import { load, type RouteProps } from "@/lib/server/next/page";

async function ConsumersPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(listTopicConsumers, props);
  if (!outcome.ok) return <ProblemView problem={outcome.problem} />;
  return <ConsumersTab {...await addressOf(props)} list={outcome.data} />;
}

export default watched(ConsumersPage);
