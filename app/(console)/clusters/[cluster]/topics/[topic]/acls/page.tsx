import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { AclsTable } from "@/components/acls/acls-table";
import { ProblemView } from "@/components/ui/problem-view";
import { listTopicAcls } from "@/lib/console/cluster/acls";
import { load, type RouteProps } from "@/lib/console/page";

export default async function TopicAclsPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(listTopicAcls, props);
  if (!outcome.ok) return <ProblemView problem={outcome.problem} />;
  return <AclsTable {...await addressOf(props)} list={outcome.data} />;
}
