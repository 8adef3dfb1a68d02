import type { ReactNode } from "react";

/** Pins to the right end of the page's header, even where a layout draws that header. */
export function HeaderCorner({ children }: { children: ReactNode }): ReactNode {
  return <div className="absolute top-0 right-3 flex h-12 items-center gap-1.5 md:right-4">{children}</div>;
}
