import type { ReactNode } from "react";

export function Toolbar({ children }: { children: ReactNode }): ReactNode {
  return <div className="flex shrink-0 flex-wrap items-center gap-2 px-gutter py-2.5">{children}</div>;
}

/** A remark in a toolbar. At phone width it has the last line to itself. */
export function ToolbarNote({ children }: { children: ReactNode }): ReactNode {
  return <p className="text-xs text-muted max-sm:order-last max-sm:w-full sm:mr-auto sm:ml-2">{children}</p>;
}
