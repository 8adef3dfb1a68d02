import type { ReactNode } from "react";
import { Shell } from "@/components/shell/shell";
import { peek } from "@/lib/console/page";
import { getSession } from "@/lib/console/session";

export default async function ConsoleLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const session = await peek(getSession);
  if (!session.ok) return <main className="flex h-dvh flex-col">{children}</main>;
  return <Shell session={session.data}>{children}</Shell>;
}
