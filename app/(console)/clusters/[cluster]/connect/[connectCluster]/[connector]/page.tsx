import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { ConnectorView } from "@/components/connect/connector-view";
import { aboveConnector } from "@/components/connect/crumbs";
import { ProblemPage } from "@/components/ui/page/problem-view";
import { getConnector } from "@/lib/operations/connect/connector.operations";
import { load, type RouteProps } from "@/lib/server/next/page";

async function ConnectorPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(getConnector, props);
  const { cluster, connectCluster, connector } = await addressOf(props);
  const place = { cluster, connectCluster };
  if (!outcome.ok) return <ProblemPage title={connector} parents={aboveConnector(place)} problem={outcome.problem} />;
  return <ConnectorView place={place} connector={outcome.data} />;
}

export default watched(ConnectorPage);
