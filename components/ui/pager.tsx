import { ChevronLeft, ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { formatCount } from "@/components/format";
import { buttonClass, IconButton } from "./button";
import { QueryLink } from "./query-link";

/** Bound to `?page=`. */
export function Pager({ total, page, pageSize }: { total: number; page: number; pageSize: number }): ReactNode {
  const lastPage = Math.max(1, Math.ceil(total / pageSize));
  const range = `${formatCount((page - 1) * pageSize + 1)}–${formatCount(Math.min(page * pageSize, total))}`;
  return (
    <nav aria-label="Pages" className="-mt-px flex h-10 shrink-0 items-center gap-1 border-t px-gutter">
      <p className="mr-auto text-xs text-muted tabular-nums">
        {page > lastPage ? "Past the end" : range} of {formatCount(total)}
      </p>
      {(lastPage > 1 || page > 1) && (
        <>
          <Step label="Previous page" to={page > 1 ? Math.min(page - 1, lastPage) : null}>
            <ChevronLeft />
          </Step>
          <Step label="Next page" to={page < lastPage ? page + 1 : null}>
            <ChevronRight />
          </Step>
        </>
      )}
    </nav>
  );
}

function Step({ label, to, children }: { label: string; to: number | null; children: ReactNode }): ReactNode {
  if (to === null) {
    return (
      <IconButton label={label} disabled>
        {children}
      </IconButton>
    );
  }
  return (
    <QueryLink
      changes={{ page: to === 1 ? null : String(to) }}
      aria-label={label}
      className={buttonClass({ size: "icon" })}
    >
      {children}
    </QueryLink>
  );
}
