import type { ReactNode } from "react";
import { OwlMark } from "@/components/ui/owl-mark";

interface Props {
  title: string;
  lead: string;
  children: ReactNode;
}

export function LoginCard({ title, lead, children }: Props): ReactNode {
  return (
    <main className="grid min-h-dvh grid-cols-1 place-items-center px-4 pt-6 pb-[8vh]">
      <title>{title.includes("Tyto") ? title : `${title} · Tyto`}</title>
      <div className="flex w-full max-w-100 flex-col gap-4 rounded-xl border bg-surface p-8 shadow-xs">
        <header className="flex flex-col items-center pb-2 text-center">
          <OwlMark size={48} />
          <h1 className="mt-4 text-xl font-semibold tracking-tight">{title}</h1>
          <p className="mt-1.5 text-balance text-muted">{lead}</p>
        </header>
        {children}
      </div>
    </main>
  );
}
