"use client";

import { useEffect } from "react";
import type { PageRead, TabCheck } from "@/lib/server/tabs/protocol";

// The page and each of its layouts have their own list, because a navigation replaces the page but keeps the layouts.
const shown = new Set<PageRead[]>();
let shownSince = 0;

/** Registers the reads that a page or a layout was rendered from, for as long as it is on the screen. */
export function ShownReads({ reads }: { reads: PageRead[] }): null {
  useEffect(() => {
    shown.add(reads);
    shownSince = Date.now();
    return () => void shown.delete(reads);
  }, [reads]);
  return null;
}

/** Describes what the tab shows, for the server to check. */
export function describeTab(): TabCheck {
  return { reads: [...shown].flat(), shownForMs: Math.abs(Date.now() - shownSince) };
}
