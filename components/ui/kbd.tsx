import type { ReactNode } from "react";

export function Kbd({ children }: { children: ReactNode }): ReactNode {
  return (
    <kbd className="inline-block min-w-4.5 rounded border bg-canvas px-1 text-center font-sans text-[0.6875rem]/4 text-muted">
      {children}
    </kbd>
  );
}
