"use client";

import type { ReactNode } from "react";
import { routes } from "@/components/routes";
import { Link } from "@/components/ui/link";
import { AskableLock } from "@/components/ui/locks/askable-lock";
import { useCluster } from "@/components/ui/session-context";

/**
 * Links to a broker's settings, or to the cluster-wide defaults if `broker` is `all`. A user whose roles lack the
 * patchConfigs action sees a lock instead of the link.
 */
export function SettingsLink({ broker, children }: { broker: string; children: ReactNode }): ReactNode {
  const cluster = useCluster();
  if (!cluster?.actions.includes("patchConfigs")) {
    return (
      <span className="text-muted">
        {children} <AskableLock action="patchConfigs" />
      </span>
    );
  }
  return (
    <Link
      href={routes.broker(cluster.name, broker)}
      data-row-link
      className="link -m-1.5 inline-block min-w-6 rounded-sm p-1.5"
    >
      {children}
    </Link>
  );
}
