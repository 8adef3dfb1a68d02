import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { AclsTable } from "@/components/acls/acls-table";
import { PageHeader } from "@/components/ui/page/page-header";
import { ProblemPage } from "@/components/ui/page/problem-view";
import { listAcls } from "@/lib/operations/acls/acls.operations";
import { load, type RouteProps } from "@/lib/server/next/page";

async function AclsPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(listAcls, props);
  if (!outcome.ok) return <ProblemPage title="ACLs" problem={outcome.problem} />;
  return (
    <>
      <PageHeader title="ACLs" />
      <AclsTable {...await addressOf(props)} list={outcome.data} />
    </>
  );
}

export default watched(AclsPage);
