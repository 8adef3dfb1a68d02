import { routes } from "@/components/routes";
import { redirectToFirstCluster } from "./first-cluster";

export default function HomePage(): Promise<never> {
  return redirectToFirstCluster(routes.topics);
}
