import clsx from "clsx";
import { ChevronLeft, ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { formatCount } from "@/components/format";
import { buttonClass } from "./button";
import { QueryLink } from "./query-link";

export interface Paging {
  total: number;
  page: number;
  pageSize: number;
}

interface Props {
  list: Paging;
  /** For a second list on a page: what it lists ("roles"), and the field of the query that has its page. */
  second?: { things: string; field: string };
}

/** Bound to `?page=`. */
export function Pager({ list: { total, page, pageSize }, second }: Props): ReactNode {
  const lastPage = Math.max(1, Math.ceil(total / pageSize));
  const range = `${formatCount((page - 1) * pageSize + 1)}–${formatCount(Math.min(page * pageSize, total))}`;
  const hasSteps = lastPage > 1 || page > 1;
  if (second && !hasSteps) return null;
  // A step that leads nowhere stays the same link, so that the press before it keeps the focus.
  const step = (label: string, to: number, icon: ReactNode): ReactNode => (
    <QueryLink
      changes={{ [second?.field ?? "page"]: to === 1 ? null : String(to) }}
      aria-label={`${label} ${second?.things ?? "page"}`}
      aria-disabled={to === page}
      className={buttonClass({ size: "icon" })}
    >
      {icon}
    </QueryLink>
  );
  return (
    <nav
      aria-label={second ? `Pages of ${second.things}` : "Pages"}
      className={clsx("flex shrink-0 items-center gap-1", !second && "-mt-px h-10 border-t px-gutter")}
    >
      <p className="mr-auto pr-1 text-xs text-muted tabular-nums">
        {page > lastPage ? "Past the end" : range} of {formatCount(total)} {second?.things}
      </p>
      {hasSteps && step("Previous", Math.max(Math.min(page - 1, lastPage), 1), <ChevronLeft />)}
      {hasSteps && step("Next", page < lastPage ? page + 1 : page, <ChevronRight />)}
    </nav>
  );
}
