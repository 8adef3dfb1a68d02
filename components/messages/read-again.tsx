import { RefreshCw } from "lucide-react";
import type { ReactNode } from "react";
import { Age } from "@/components/ui/age";
import { IconButton } from "@/components/ui/button";
import { HeaderCorner } from "@/components/ui/header-corner";

/** Messages are read again only on request, so that rows never move under the reader. */
export function ReadAgain({ finishedAt, onClick }: { finishedAt?: number; onClick: () => void }): ReactNode {
  return (
    <HeaderCorner>
      {finishedAt && <Age key={finishedAt} seconds={0} />}
      <IconButton label="Refresh" onClick={onClick}>
        <RefreshCw />
      </IconButton>
    </HeaderCorner>
  );
}
