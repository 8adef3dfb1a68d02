import { routes } from "@/components/routes";

type Step = "" | "/plan" | "/review" | "/export" | "/cancel" | "/throttle" | "/election";

export function reassignApi(cluster: string, step: Step = ""): string {
  return `/api/v1${routes.reassignments(cluster)}${step}`;
}
