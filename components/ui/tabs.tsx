"use client";

import clsx from "clsx";
import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { Link } from "./link";
import { Locked } from "./values";

interface Tab {
  label: string;
  href: string;
  /** The action that the user lacks. The tab stays a link, to a page that explains. */
  missingAction?: string;
}

export function Tabs({ label, tabs }: { label: string; tabs: Tab[] }): ReactNode {
  const pathname = usePathname();
  return (
    <nav
      aria-label={label}
      className="flex shrink-0 gap-3 sm:gap-5 overflow-x-auto px-gutter shadow-[inset_0_-1px_var(--color-line)]"
    >
      {tabs.map((tab) => (
        <Link
          key={tab.href}
          href={tab.href}
          aria-current={tab.href === pathname ? "page" : undefined}
          title={tab.missingAction && `Needs ${tab.missingAction}`}
          className={clsx(
            "flex h-9 shrink-0 items-center gap-1.5 border-b-2 font-medium -outline-offset-2",
            tab.href === pathname ? "border-accent" : "border-transparent text-muted hover:text-ink",
          )}
        >
          {tab.label}
          {tab.missingAction && <Locked action={tab.missingAction} />}
        </Link>
      ))}
    </nav>
  );
}
