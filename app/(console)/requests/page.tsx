import type { ReactNode } from "react";
import { watched } from "@/app/watched";
import { NoRequests } from "@/components/requests/no-requests";
import { RequestsView } from "@/components/requests/requests-view";
import { ProblemPage } from "@/components/ui/page/problem-view";
import { listRequestableRoles } from "@/lib/operations/requests/asking.operations";
import { listRequests } from "@/lib/operations/requests/requests.operations";
import { getSession } from "@/lib/operations/session/session.operations";
import { load, peek, type RouteProps } from "@/lib/server/next/page";

async function RequestsPage(props: RouteProps): Promise<ReactNode> {
  const [list, roles, session] = await Promise.all([
    load(listRequests, props),
    peek(listRequestableRoles),
    peek(getSession),
  ]);
  if (!list.ok) return <ProblemPage problem={list.problem} title="Requests" />;
  // Someone whom the policy has stopped naming can still look up the requests that they made.
  if (session.ok && !session.data.requests && list.data.total === 0) {
    return <NoRequests canManage={session.data.canManage} />;
  }
  const query = (await props.searchParams) ?? {};
  return <RequestsView list={list.data} roles={roles.ok ? roles.data.items : []} query={query} />;
}

export default watched(RequestsPage);
