import type { ReactNode } from "react";

export function PendingBar(): ReactNode {
  return <span aria-hidden className="fixed top-0 left-0 z-50 h-0.5 animate-pending bg-accent" />;
}
