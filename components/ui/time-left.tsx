"use client";

import { type ReactNode, useSyncExternalStore } from "react";
import { formatTimeLeft } from "@/components/format";

function everySecond(onTick: () => void): () => void {
  const timer = setInterval(onTick, 1000);
  return () => clearInterval(timer);
}

/** Counts down to a time, as in "1 h 20 min left". The text is written in the browser, so the page never goes stale. */
export function TimeLeft({ until }: { until: number }): ReactNode {
  const text = useSyncExternalStore(
    everySecond,
    () => formatTimeLeft(until - Date.now()),
    () => "…",
  );
  const instant = new Date(until).toISOString();
  return (
    <time dateTime={instant} title={`Until ${instant}`} className="whitespace-nowrap tabular-nums">
      {text}
    </time>
  );
}
