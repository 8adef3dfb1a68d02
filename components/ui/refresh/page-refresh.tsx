"use client";

import { useRouter } from "next/navigation";
import { createContext, type ReactNode, use, useCallback, useEffect, useMemo, useTransition } from "react";

interface PageRefresh {
  isRefreshing: boolean;
  /** Has the server render the page again. Use it instead of `router.refresh`, so that `afterRefresh` knows. */
  refreshPage: () => void;
}

const PageRefreshContext = createContext<PageRefresh | undefined>(undefined);

/** The changes of the URL that wait for the refresh to end. Undefined while there is no refresh. */
let heldBack: (() => void)[] | undefined;

/**
 * Runs a change that uses the History API, but not during a refresh. If the query has changed since the server rendered
 * the page, Next.js ends a refresh by navigating to the URL at which the refresh began, which would undo the change.
 */
export function afterRefresh(change: () => void): void {
  if (!heldBack) return change();
  const { pathname } = location;
  // The user may have gone to another page in the meantime.
  heldBack.push(() => location.pathname === pathname && change());
}

/** It lives above all pages, because a refresh can replace the component that asked for it. */
export function PageRefreshProvider({ children }: { children: ReactNode }): ReactNode {
  const router = useRouter();
  const [isRefreshing, startTransition] = useTransition();
  const refreshPage = useCallback(() => {
    heldBack ??= [];
    startTransition(() => router.refresh());
  }, [router]);
  useEffect(() => {
    if (isRefreshing) return;
    const changes = heldBack ?? [];
    heldBack = undefined;
    for (const change of changes) change();
  }, [isRefreshing]);
  const value = useMemo(() => ({ isRefreshing, refreshPage }), [isRefreshing, refreshPage]);
  return <PageRefreshContext value={value}>{children}</PageRefreshContext>;
}

export function usePageRefresh(): PageRefresh {
  const value = use(PageRefreshContext);
  if (!value) throw new Error("usePageRefresh needs the PageRefreshProvider of the root layout.");
  return value;
}
