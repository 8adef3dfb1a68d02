import clsx from "clsx";
import type { ComponentProps, ReactNode } from "react";
import { withBasePath } from "@/components/routes";

interface TableProps {
  label: string;
  /** The header cells: `Th` and `SortTh`. */
  head: ReactNode;
  /** If true, the table fills the rest of the page's height, and its rows scroll under a fixed header. */
  fill?: boolean;
  /**
   * If true, on phones the header is hidden and each row wraps onto several lines. Use it for tables that need every
   * column and cannot be sorted.
   */
  stacked?: boolean;
  children: ReactNode;
}

export function Table({ label, head, fill, stacked, children }: TableProps): ReactNode {
  return (
    <div
      role="group"
      aria-label={label}
      tabIndex={0}
      className={clsx("relative scroll-pt-8 overflow-auto -outline-offset-2", fill ? "min-h-40 flex-1" : "shrink-0")}
    >
      <table aria-label={label} className={clsx("w-full border-separate border-spacing-0", stacked && "stacked")}>
        <thead className="sticky top-0 z-10">
          <tr>{head}</tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}

export function Tr({ className, ...props }: ComponentProps<"tr">): ReactNode {
  return <tr data-row tabIndex={-1} className={clsx("body-row", className)} {...props} />;
}

interface CellLook {
  numeric?: boolean;
  /** If true, the cell is hidden on phones. */
  secondary?: boolean;
}

interface ThLook extends CellLook {
  /** Set it if the column's cells hold a `Bar`. The heading is then aligned with the numbers and not with the bars. */
  overBars?: boolean;
}

export function Th({ numeric, secondary, overBars, className, ...props }: ThLook & ComponentProps<"th">): ReactNode {
  const look = clsx(
    "h-8 border-y bg-canvas text-xs font-medium whitespace-nowrap text-muted",
    numeric ? "text-right" : "text-left",
    secondary && "max-md:hidden",
    overBars && "after:inline-block after:w-14.5 lg:after:w-26.5",
  );
  return <th scope="col" className={clsx("cell-edges", look, className)} {...props} />;
}

interface TdLook extends CellLook {
  /** If true, the cell takes the table's spare width, and long text is truncated instead of widening the table. */
  grow?: boolean;
  wrap?: boolean;
}

export function Td({ numeric, secondary, grow, wrap, className, ...props }: TdLook & ComponentProps<"td">): ReactNode {
  const look = clsx(
    "cell-edges body-cell",
    wrap ? "py-1.5" : "whitespace-nowrap",
    numeric && "numeric-cell",
    secondary && "max-md:hidden",
    grow && "growing-cell",
    className,
  );
  return <td className={look} {...props} />;
}

/**
 * A row's main link. A click anywhere in the row follows it. It is a plain element, which costs much less to render than
 * a `Link`, and `RowControls` hands its clicks to the router.
 */
export function RowLink({ href, children }: { href: string; children: string }): ReactNode {
  return (
    <a href={withBasePath(href)} title={children} data-row-link className="row-link">
      {children}
    </a>
  );
}
