import { useEffect, useState } from "react";
import { useApi } from "@/components/api/api-context";
import { isPageChecked } from "@/components/ui/refresh/auto-refresh";
import { usePageRefresh } from "@/components/ui/refresh/page-refresh";
import type { Session } from "@/lib/operations/session/session.schemas";

const CHECK_EVERY_MS = 5000;

const grantIdsOf = ({ requests }: Session): string => requests?.grants.map(({ requestId }) => requestId).join() ?? "";

/**
 * How many requests wait for the user. A page with `AutoRefresh` keeps the whole session fresh. On the others, such as a
 * forbidden page or a running tail, this asks for the session itself, and refreshes the page only when a grant has begun
 * or ended.
 */
export function useWaitingCount(session: Session): number {
  const api = useApi();
  const { refreshPage } = usePageRefresh();
  const [latest, setLatest] = useState<{ newerThan: Session; waiting: number }>();
  useEffect(() => {
    if (!session.requests) return;
    const controller = new AbortController();
    let timer = setTimeout(() => void check(), CHECK_EVERY_MS);

    async function check(): Promise<void> {
      const isNeeded = !document.hidden && !isPageChecked();
      const result = isNeeded ? await api.call("getSession", {}, controller.signal) : undefined;
      // After a sign-out, each further call would be refused too.
      if (controller.signal.aborted || result?.failure?.code === "not-signed-in") return;
      timer = setTimeout(() => void check(), CHECK_EVERY_MS);
      if (!result?.answer) return;
      setLatest({ newerThan: session, waiting: result.answer.requests?.waiting ?? 0 });
      if (grantIdsOf(result.answer) !== grantIdsOf(session)) refreshPage();
    }

    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [api, session, refreshPage]);
  return latest?.newerThan === session ? latest.waiting : (session.requests?.waiting ?? 0);
}
