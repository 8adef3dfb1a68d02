import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { QuotasView } from "@/components/quotas/quotas-view";
import { ProblemPage } from "@/components/ui/problem-view";
import { load, type RouteProps } from "@/lib/console/page";
import { listQuotas } from "@/lib/console/cluster/quotas";

export default async function QuotasPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(listQuotas, props);
  if (!outcome.ok) return <ProblemPage title="Quotas" problem={outcome.problem} />;
  return <QuotasView {...await addressOf(props)} list={outcome.data} />;
}
