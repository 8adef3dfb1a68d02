"use client";

import type { ComponentProps, ReactNode } from "react";
import { useCluster } from "@/components/shell/session-context";
import { WriteButton } from "@/components/write/write-button";

/** A `WriteButton` that locks itself without this action on the registry. */
export function RegistryButton({ needs, ...props }: { needs: string } & ComponentProps<typeof WriteButton>): ReactNode {
  return <WriteButton lacks={!useCluster()?.registryActions?.includes(needs) && needs} {...props} />;
}
