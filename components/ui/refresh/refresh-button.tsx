"use client";

import { RefreshCw } from "lucide-react";
import { type ReactNode, useTransition } from "react";
import { useApi } from "@/components/api/api-context";
import { IconButton } from "@/components/ui/button";
import { usePageRefresh } from "./page-refresh";

export function RefreshButton({ cluster }: { cluster: string }): ReactNode {
  const api = useApi();
  const { refreshPage } = usePageRefresh();
  const [pending, startTransition] = useTransition();
  const refresh = async (): Promise<void> => {
    // Refresh the page only if Tyto's server took this call. If the server is unreachable or busy, keep showing the old
    // data. The age shown beside the data then keeps growing.
    const { failure } = await api.call("refreshCluster", { cluster });
    const wasTaken = !failure || (failure.code !== undefined && failure.code !== "overloaded");
    if (wasTaken) startTransition(refreshPage);
  };
  return (
    <IconButton label="Refresh" onClick={() => startTransition(refresh)}>
      <RefreshCw className={pending ? "motion-safe:animate-spin" : undefined} />
    </IconButton>
  );
}
