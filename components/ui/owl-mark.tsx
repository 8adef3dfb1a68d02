import type { ReactNode } from "react";
import { routes } from "@/components/routes";

export function OwlMark({ size = 22 }: { size?: number }): ReactNode {
  return <img src={routes.icon} alt="" width={size} height={size} className="shrink-0" />;
}
