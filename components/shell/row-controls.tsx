"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useEffect, useTransition } from "react";
import { PendingBar } from "@/components/ui/pending-bar";
import { clickedRowAddress, followRow, stepThroughRows } from "@/components/ui/table/rows";
import { useHotkeys } from "@/components/ui/use-hotkeys";

/**
 * Handles clicks on the rows of every table, and the keys j and k, which move to the next and previous row. The
 * listeners are on the document, so that the tables themselves can stay React server components.
 */
export function RowControls(): ReactNode {
  const router = useRouter();
  const [pending, startTransition] = useTransition();
  useHotkeys({ j: () => stepThroughRows(1), k: () => stepThroughRows(-1) });
  useEffect(() => {
    function follow(event: MouseEvent): void {
      const address = clickedRowAddress(event);
      if (!address) return followRow(event);
      event.preventDefault();
      startTransition(() => router.push(address));
    }
    document.addEventListener("click", follow);
    return () => document.removeEventListener("click", follow);
  }, [router]);
  return pending && <PendingBar />;
}
