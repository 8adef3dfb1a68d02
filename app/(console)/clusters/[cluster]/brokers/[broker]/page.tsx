import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { BrokerView } from "@/components/cluster/broker-view";
import { ProblemPage } from "@/components/ui/page/problem-view";
import { getBrokerConfiguration } from "@/lib/operations/cluster/broker-settings.operations";
import { load, type RouteProps } from "@/lib/server/next/page";

async function BrokerPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(getBrokerConfiguration, props);
  if (!outcome.ok) return <ProblemPage title="Broker" problem={outcome.problem} />;
  return <BrokerView {...await addressOf(props)} list={outcome.data} />;
}

export default watched(BrokerPage);
