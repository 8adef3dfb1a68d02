import type { ReactNode } from "react";

export function Toolbar({ children }: { children: ReactNode }): ReactNode {
  return <div className="flex shrink-0 flex-wrap items-center gap-2 px-gutter py-2.5">{children}</div>;
}
