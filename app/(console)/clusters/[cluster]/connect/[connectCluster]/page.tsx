import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { ConnectorsView } from "@/components/connect/connectors-view";
import { aboveConnectCluster } from "@/components/connect/crumbs";
import { ProblemPage } from "@/components/ui/page/problem-view";
import { listConnectors } from "@/lib/operations/connect/connect.operations";
import { load, type RouteProps } from "@/lib/server/next/page";

async function ConnectorsPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(listConnectors, props);
  const { cluster, connectCluster, search } = await addressOf(props);
  const place = { cluster, connectCluster };
  if (!outcome.ok)
    return <ProblemPage title={connectCluster} parents={aboveConnectCluster(place)} problem={outcome.problem} />;
  return <ConnectorsView place={place} search={search} list={outcome.data} />;
}

export default watched(ConnectorsPage);
