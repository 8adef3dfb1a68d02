"use client";

import clsx from "clsx";
import { ArrowDown, ArrowUp } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { QueryLink } from "./query-link";
import { Th } from "./table";
import { useQuery } from "./use-query";

interface Props extends ComponentProps<typeof Th> {
  /** The value of `?sort=` that ascends by this column. */
  by: string;
  /** The list ascends by this column when the address names none. */
  isDefault?: boolean;
}

/** Numbers sort largest first on the first click, and text from A. */
export function SortTh({ by, isDefault, children, ...props }: Props): ReactNode {
  const sort = useQuery().query.get("sort") || (isDefault ? by : "");
  const order = sort === by ? "ascending" : sort === `-${by}` ? "descending" : undefined;
  const descendNext = order ? order === "ascending" : props.numeric;
  const Arrow = order === "ascending" ? ArrowUp : ArrowDown;
  return (
    <Th aria-sort={order} {...props}>
      <QueryLink
        changes={{ sort: descendNext ? `-${by}` : by }}
        className={clsx(
          "inline-flex h-6 items-center gap-1 rounded-sm hover:text-ink",
          props.numeric && "flex-row-reverse",
          order && "text-ink",
        )}
      >
        {children}
        <Arrow className={clsx("size-3", !order && "invisible")} />
      </QueryLink>
    </Th>
  );
}
