import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { Overview } from "@/components/cluster/overview";
import { ProblemPage } from "@/components/ui/page/problem-view";
import { getCluster } from "@/lib/operations/cluster/cluster.operations";
import { load, type RouteProps } from "@/lib/server/next/page";

async function OverviewPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(getCluster, props);
  if (!outcome.ok) return <ProblemPage title="Overview" problem={outcome.problem} />;
  return <Overview {...await addressOf(props)} overview={outcome.data} />;
}

export default watched(OverviewPage);
