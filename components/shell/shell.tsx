import type { ReactNode } from "react";
import { routes } from "@/components/routes";
import { Announcer } from "@/components/ui/announcer";
import { Link } from "@/components/ui/link";
import { SessionProvider } from "@/components/ui/session-context";
import type { Session } from "@/lib/operations/session/session.schemas";
import { Navigation } from "./navigation";
import { OwnGrants } from "./own-grants";
import { Palette } from "./palette/palette";
import { RowControls } from "./row-controls";
import { Sidebar } from "./sidebar";
import { UserCorner } from "./user-corner";

export function Shell({ session, children }: { session: Session; children: ReactNode }): ReactNode {
  return (
    <SessionProvider session={session}>
      <div className="flex h-dvh max-md:flex-col">
        <Sidebar>
          <Palette session={session} />
          <Navigation session={session} />
          {session.requests && <OwnGrants grants={session.requests.grants} />}
          <UserCorner session={session} />
        </Sidebar>
        <div className="flex min-h-0 min-w-0 flex-1 flex-col overflow-hidden border-t bg-surface md:my-2 md:mr-2 md:rounded-lg md:border">
          {session.kind === "anonymous" && (
            <aside aria-label="No login" className="border-b bg-warn-soft px-gutter py-1.5 text-xs text-warn">
              No login is configured: everyone who reaches this address has the role{" "}
              <Link href={routes.me} className="font-semibold underline underline-offset-2">
                {session.name}
              </Link>
              .
            </aside>
          )}
          <main
            id="content"
            tabIndex={-1}
            className="relative flex min-h-0 flex-1 flex-col overflow-y-auto outline-none"
          >
            <Announcer>{children}</Announcer>
          </main>
        </div>
        <RowControls />
      </div>
    </SessionProvider>
  );
}
