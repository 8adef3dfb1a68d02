import type { ReactNode } from "react";
import { ShownReads } from "@/components/ui/refresh/shown-reads";
import { recordReads } from "@/lib/server/next/page";

/**
 * Wraps a page or a layout, and tells the browser which operations it read and what they answered. `AutoRefresh` uses
 * that to ask the server whether anything has changed.
 */
export function watched<Props>(render: (props: Props) => Promise<ReactNode>): (props: Props) => Promise<ReactNode> {
  return async function Watched(props) {
    const { result, reads } = await recordReads(() => render(props));
    return (
      <>
        {result}
        <ShownReads reads={reads} />
      </>
    );
  };
}
