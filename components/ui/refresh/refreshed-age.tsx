"use client";

import { type ReactNode, useCallback, useState } from "react";
import { Age } from "./age";
import { AutoRefresh } from "./auto-refresh";

/**
 * Keeps the page fresh, and shows the age of its data, which starts at `seconds`. The age starts again whenever the
 * server confirms that newer data from Kafka would give the same page. While the page is out of date, it keeps growing.
 */
export function RefreshedAge({ seconds }: { seconds: number }): ReactNode {
  const [confirmed, setConfirmed] = useState({ seconds, times: 0 });
  const confirm = useCallback(
    (ageMs: number) => setConfirmed(({ times }) => ({ seconds: Math.round(ageMs / 1000), times: times + 1 })),
    [],
  );
  return (
    <>
      <AutoRefresh onCurrent={confirm} />
      <Age key={confirmed.times} seconds={confirmed.seconds} />
    </>
  );
}
