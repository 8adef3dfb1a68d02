import { ChevronLeft, ChevronRight, ChevronsLeft } from "lucide-react";
import { type ReactNode, useState } from "react";
import { formatDuration, plural } from "@/components/format";
import { IconButton } from "@/components/ui/button";
import { Kbd } from "@/components/ui/kbd";
import type { Search } from "./use-search";
import type { ChangeView, View } from "./view-state";

const ENDINGS = { limit: "", complete: " · No more", partial: " · Some partitions unread", error: " · Stopped early" };

function describe({ records, progress, end, failure }: Search): string {
  const count = plural(records.length, "message");
  if (failure) return count + ENDINGS.error;
  if (end) return `${count} in ${formatDuration(end.elapsedMs)}${ENDINGS[end.reason]}`;
  return progress ? `Reading… ${plural(progress.scanned, "message")} scanned` : "Reading…";
}

export function SearchFooter({ search, view, change }: { search: Search; view: View; change: ChangeView }): ReactNode {
  // Cursors lead forward only, so the way back is remembered: each page's cursor, by the cursor of the next.
  const [before, setBefore] = useState(new Map<string, string | null>());
  const previous = view.cursor === null ? undefined : before.get(view.cursor);
  const next = search.end?.cursor;

  function goForward(cursor: string): void {
    setBefore(new Map(before).set(cursor, view.cursor));
    change({ cursor });
  }

  return (
    <div className="flex h-10 shrink-0 items-center gap-1 border-t px-gutter text-xs text-muted">
      <p role="status" className="mr-auto truncate tabular-nums">
        {describe(search)}
      </p>
      <p className="mr-3 @max-xl:hidden">
        <Kbd>j</Kbd> <Kbd>k</Kbd> to inspect
      </p>
      <IconButton label="First page" disabled={view.cursor === null} onClick={() => change({})}>
        <ChevronsLeft />
      </IconButton>
      <IconButton
        label="Previous page"
        disabled={previous === undefined}
        onClick={() => change({ cursor: previous ?? null })}
      >
        <ChevronLeft />
      </IconButton>
      <IconButton label="Next page" disabled={!next} onClick={() => next && goForward(next)}>
        <ChevronRight />
      </IconButton>
    </div>
  );
}
