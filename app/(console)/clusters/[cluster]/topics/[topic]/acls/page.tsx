import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { AclsTable } from "@/components/acls/acls-table";
import { ProblemView } from "@/components/ui/page/problem-view";
import { listTopicAcls } from "@/lib/operations/acls/acls.operations";
import { load, type RouteProps } from "@/lib/server/next/page";

async function TopicAclsPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(listTopicAcls, props);
  if (!outcome.ok) return <ProblemView problem={outcome.problem} />;
  return <AclsTable {...await addressOf(props)} list={outcome.data} />;
}

export default watched(TopicAclsPage);
