"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, startTransition, useOptimistic } from "react";
import { formatCount } from "@/components/format";
import { Switch } from "@/components/ui/switch";
import { useQuery } from "@/components/ui/use-query";

export function InternalSwitch({ hidden }: { hidden: number }): ReactNode {
  const router = useRouter();
  const { query, addressWith } = useQuery();
  const [shown, setShown] = useOptimistic(query.get("internal") === "true");
  const change = (show: boolean): void =>
    startTransition(() => {
      setShown(show);
      router.replace(addressWith({ internal: show ? "true" : null, page: null }));
    });
  return (
    <Switch checked={shown} onChange={change}>
      Internal topics{hidden > 0 && ` (${formatCount(hidden)})`}
    </Switch>
  );
}
