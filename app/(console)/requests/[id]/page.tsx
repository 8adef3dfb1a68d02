import type { ReactNode } from "react";
import { watched } from "@/app/watched";
import { RequestPageView } from "@/components/requests/request-view";
import { routes } from "@/components/routes";
import { ProblemPage } from "@/components/ui/page/problem-view";
import { getRequest } from "@/lib/operations/requests/requests.operations";
import { load, type RouteProps } from "@/lib/server/next/page";

async function RequestPage(props: RouteProps): Promise<ReactNode> {
  const request = await load(getRequest, props);
  if (request.ok) return <RequestPageView request={request.data} />;
  const parents = [{ label: "Requests", href: routes.requests }];
  return <ProblemPage problem={request.problem} parents={parents} title="Request" />;
}

export default watched(RequestPage);
