"use client";

import type { ReactNode } from "react";
import { formatTimestamp, zoneAt } from "@/components/local-time";
import { useInBrowser } from "./use-browser";

/** To the second, in the browser's zone. `bare` leaves the zone out, for a column whose heading names it. */
export function Time({ at, bare }: { at: number; bare?: boolean }): ReactNode {
  const instant = new Date(at).toISOString();
  const [text, zone] = useInBrowser() ? [formatTimestamp(at), zoneAt(at)] : [instant.replace("T", " "), "UTC"];
  return (
    <time dateTime={instant} title={instant} className={bare ? "tabular-nums" : undefined}>
      {text.slice(0, 19)}
      {!bare && ` ${zone}`}
    </time>
  );
}
