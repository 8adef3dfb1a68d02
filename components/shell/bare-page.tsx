import type { ReactNode } from "react";

/** A page with no sidebar, for when it is not known who is asking. */
export function BarePage({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <main className="flex min-h-dvh flex-col">
      <title>{`${title} · Tyto`}</title>
      <h1 className="sr-only">{title}</h1>
      {children}
    </main>
  );
}
