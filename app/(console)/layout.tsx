import type { ReactNode } from "react";
import { watched } from "@/app/watched";
import { ApiProvider } from "@/components/api/api-context";
import { toJsonText } from "@/components/api/json-text";
import { Shell } from "@/components/shell/shell";
import { getMe } from "@/lib/operations/session/me.operations";
import { getSession } from "@/lib/operations/session/session.operations";
import { API_ROUTES } from "@/lib/server/api/browser-routes";
import { peek } from "@/lib/server/next/page";

const ROUTES_TEXT = toJsonText(API_ROUTES);

async function ConsoleLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  // The caller's roles are not shown here. Reading them makes an open tab notice at once when they change.
  const [session] = await Promise.all([peek(getSession), peek(getMe)]);
  return (
    <ApiProvider routes={ROUTES_TEXT}>
      {session.ok ? (
        <Shell session={session.data}>{children}</Shell>
      ) : (
        <main className="flex h-dvh flex-col">{children}</main>
      )}
    </ApiProvider>
  );
}

export default watched(ConsoleLayout);
