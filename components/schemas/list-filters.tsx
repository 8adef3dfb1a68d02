"use client";

import { X } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, startTransition, useOptimistic } from "react";
import { buttonClass } from "@/components/ui/button";
import { QueryLink } from "@/components/ui/query-link";
import { Switch } from "@/components/ui/switch";
import { useQuery } from "@/components/ui/use-query";

export function ListFilters({ topic }: { topic: string }): ReactNode {
  const router = useRouter();
  const { query, addressWith } = useQuery();
  const [deleted, setDeleted] = useOptimistic(query.get("deleted") === "true");
  function showDeleted(show: boolean): void {
    startTransition(() => {
      setDeleted(show);
      router.replace(addressWith({ deleted: show ? "true" : null, page: null }));
    });
  }
  return (
    <>
      {topic && (
        <QueryLink
          changes={{ topic: null, page: null }}
          title="Show the subjects of every topic"
          className={buttonClass()}
        >
          <span className="text-muted">Topic</span> <span className="max-w-52 truncate">{topic}</span> <X />
        </QueryLink>
      )}
      <Switch checked={deleted} onChange={showDeleted}>
        Soft-deleted
      </Switch>
    </>
  );
}
