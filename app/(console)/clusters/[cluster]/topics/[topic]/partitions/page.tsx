import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { PartitionsTab } from "@/components/topics/partitions-tab";
import { ProblemView } from "@/components/ui/page/problem-view";
import { listPartitions } from "@/lib/operations/topics/topics.operations";
import { load, type RouteProps } from "@/lib/server/next/page";

async function PartitionsPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(listPartitions, props);
  if (!outcome.ok) return <ProblemView problem={outcome.problem} />;
  return <PartitionsTab {...await addressOf(props)} list={outcome.data} />;
}

export default watched(PartitionsPage);
