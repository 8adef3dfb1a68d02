import { redirectToFirstCluster } from "@/app/first-cluster";
import { routes } from "@/components/routes";

export default function KowlBrokersPage(): Promise<never> {
  return redirectToFirstCluster(routes.cluster);
}
