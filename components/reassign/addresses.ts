import { API, routes } from "@/components/routes";

type Step = "" | "/plan" | "/review" | "/export" | "/cancel" | "/throttle" | "/election";

export function reassignApi(cluster: string, step: Step = ""): string {
  return `${API}${routes.reassignments(cluster)}${step}`;
}
