import type { ReactNode } from "react";

export function Stats({ children }: { children: ReactNode }): ReactNode {
  return <dl className="flex shrink-0 flex-wrap gap-x-6 gap-y-1 px-gutter py-3">{children}</dl>;
}

export function Stat({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <div className="flex items-center gap-2">
      <dt className="text-muted">{label}</dt>
      <dd className="flex items-center gap-1.5 font-medium tabular-nums">{children}</dd>
    </div>
  );
}
