import type { ComponentProps, ReactNode } from "react";
import { NoMatch } from "./empty-state";
import { Pager } from "./pager";
import { Table } from "./table";

interface Props extends Omit<ComponentProps<typeof Table>, "fill"> {
  list: { total: number; page: number; pageSize: number };
  searching: boolean;
  /** A plural: "topics". */
  things: string;
  /** Shown when there is nothing to list, whatever the search. */
  empty: ReactNode;
}

export function PagedTable({ list, searching, things, empty, ...table }: Props): ReactNode {
  if (list.total === 0) return searching ? <NoMatch things={things} /> : empty;
  return (
    <>
      <Table fill {...table} />
      <Pager total={list.total} page={list.page} pageSize={list.pageSize} />
    </>
  );
}
