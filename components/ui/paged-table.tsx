import type { ComponentProps, ReactNode } from "react";
import { NoMatch } from "./empty-state";
import { Pager, type Paging } from "./pager";
import { Table } from "./table";

interface Props {
  list: Paging;
  searching: boolean;
  /** A plural: "topics". */
  things: string;
  /** Shown when there is nothing to list, whatever the search. */
  empty: ReactNode;
  children: ReactNode;
}

/** A page of a list above its pager, or why there is none. */
export function Paged({ list, searching, things, empty, children }: Props): ReactNode {
  if (list.total === 0) return searching ? <NoMatch things={things} /> : empty;
  return (
    <>
      {children}
      <Pager list={list} />
    </>
  );
}

export function PagedTable(props: Props & Omit<ComponentProps<typeof Table>, "fill">): ReactNode {
  const { label, head, stacked, children } = props;
  return (
    <Paged {...props}>
      <Table fill {...{ label, head, stacked, children }} />
    </Paged>
  );
}
