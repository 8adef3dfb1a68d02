"use client";

import { ChevronsUpDown, Server } from "lucide-react";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { routes } from "@/components/routes";
import { Menu, MenuChoice } from "@/components/ui/menu";

export function ClusterSwitcher({ current, names }: { current: string; names: string[] }): ReactNode {
  const router = useRouter();
  const trigger = (
    <button
      type="button"
      aria-label={`Cluster: ${current}`}
      className="mb-2.5 flex h-8 items-center gap-2.5 rounded-md border bg-surface px-2.5 font-medium hover:border-line-strong"
    >
      <Server className="text-muted" />
      <span className="flex-1 truncate text-left">{current}</span>
      <ChevronsUpDown className="text-muted" />
    </button>
  );
  return (
    <Menu trigger={trigger}>
      {names.map((name) => (
        <MenuChoice key={name} checked={name === current} onSelect={() => router.push(routes.topics(name))}>
          {name}
        </MenuChoice>
      ))}
    </Menu>
  );
}
