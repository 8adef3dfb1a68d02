"use client";

import { useRouter } from "next/navigation";
import { useEffect, useTransition } from "react";

/** Renders the page anew while it is visible. The wait starts when an answer has come, so requests never pile up. */
export function AutoRefresh({ everyMs = 4000 }: { everyMs?: number }): null {
  const router = useRouter();
  const [pending, startTransition] = useTransition();
  useEffect(() => {
    if (pending) return;
    const refresh = (): void => {
      // A refresh that fails offline would replace the page with the browser's error.
      if (!document.hidden && navigator.onLine) startTransition(() => router.refresh());
    };
    const timer = setInterval(refresh, everyMs);
    document.addEventListener("visibilitychange", refresh);
    return () => {
      clearInterval(timer);
      document.removeEventListener("visibilitychange", refresh);
    };
  }, [everyMs, pending, router]);
  return null;
}
