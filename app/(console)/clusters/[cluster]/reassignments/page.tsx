import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { ReassignmentsView } from "@/components/reassign/reassignments-view";
import { ProblemPage } from "@/components/ui/page/problem-view";
import { listReassignments } from "@/lib/operations/reassign/reassign.operations";
import { load, type RouteProps } from "@/lib/server/next/page";

async function ReassignmentsPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(listReassignments, props);
  if (!outcome.ok) return <ProblemPage title="Reassignments" problem={outcome.problem} />;
  return <ReassignmentsView cluster={(await addressOf(props)).cluster} state={outcome.data} />;
}

export default watched(ReassignmentsPage);
