import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { ConnectClustersView } from "@/components/connect/connect-clusters-view";
import { ProblemPage } from "@/components/ui/page/problem-view";
import { listConnectClusters } from "@/lib/operations/connect/connect.operations";
import { load, type RouteProps } from "@/lib/server/next/page";

async function ConnectPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(listConnectClusters, props);
  if (!outcome.ok) return <ProblemPage title="Connect" problem={outcome.problem} />;
  return <ConnectClustersView cluster={(await addressOf(props)).cluster} list={outcome.data} />;
}

export default watched(ConnectPage);
