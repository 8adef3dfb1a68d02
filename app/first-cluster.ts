import { redirect } from "next/navigation";
import { routes } from "@/components/routes";
import { peek } from "@/lib/console/page";
import { getSession } from "@/lib/console/session";

/** Sends the visitor to a page of the first cluster that they can see, or else to a page that they can open. */
export async function redirectToFirstCluster(pageOf: (cluster: string) => string): Promise<never> {
  const session = await peek(getSession);
  if (!session.ok) redirect(routes.me);
  const [first] = session.data.clusters;
  if (first) redirect(pageOf(first.name));
  redirect(session.data.canManage ? routes.admin : routes.me);
}
