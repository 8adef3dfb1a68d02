"use client";

import { useParams } from "next/navigation";
import { createContext, type ReactNode, use } from "react";
import type { Session } from "@/lib/operations/session/session.schemas";

const SessionContext = createContext<Session | undefined>(undefined);

export function SessionProvider({ session, children }: { session: Session; children: ReactNode }): ReactNode {
  return <SessionContext value={session}>{children}</SessionContext>;
}

/** Undefined on a page that has no sidebar. */
export function useSession(): Session | undefined {
  return use(SessionContext);
}

/** Whether there is any role that the user may ask for. */
export function useMayAsk(): boolean {
  return Boolean(use(SessionContext)?.requests?.requestableRoles.length);
}

/**
 * Returns the cluster named in the URL, with the actions that the user's roles allow on it. Use those actions only to
 * decide what to show, because it is the server that enforces permissions.
 */
export function useCluster(): Session["clusters"][number] | undefined {
  const asked = useParams().cluster;
  return use(SessionContext)?.clusters.find(({ name }) => encodeURIComponent(name) === asked);
}

/**
 * Returns the cluster named in the URL, or else the first cluster that the user may see. The sidebar and the command
 * palette need a cluster on every page.
 */
export function useNearestCluster(): Session["clusters"][number] | undefined {
  const first = use(SessionContext)?.clusters[0];
  return useCluster() ?? first;
}
