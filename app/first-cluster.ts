import { redirect } from "next/navigation";
import { routes } from "@/components/routes";
import { getSession } from "@/lib/operations/session/session.operations";
import { peek } from "@/lib/server/next/page";

/**
 * Redirects to a page of the first cluster that the user may see. A user who may see no cluster goes to the Admin area
 * if they may open it, to the Requests page if they may ask or approve, and otherwise to the "My access" page.
 */
export async function redirectToFirstCluster(pageOf: (cluster: string) => string): Promise<never> {
  const session = await peek(getSession);
  if (!session.ok) redirect(routes.me);
  const [first] = session.data.clusters;
  if (first) redirect(pageOf(first.name));
  if (session.data.canManage) redirect(routes.admin);
  redirect(session.data.requests ? routes.requests : routes.me);
}
