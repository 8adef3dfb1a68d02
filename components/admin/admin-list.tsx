import type { ReactNode } from "react";
import { EmptyState, NoMatch } from "@/components/ui/empty-state";
import { Pager } from "@/components/ui/pager";
import { SearchBox } from "@/components/ui/search-box";
import { Toolbar } from "@/components/ui/toolbar";
import type { Page } from "@/lib/console/listing";

interface Props {
  /** A plural: "users". */
  things: string;
  list: Page<unknown>;
  searching: boolean;
  note: string;
  /** At the end of the toolbar. */
  action?: ReactNode;
  children: ReactNode;
}

/** Search and paging around a list from the policy. */
export function AdminList({ things, list, searching, note, action, children }: Props): ReactNode {
  return (
    <>
      <Toolbar>
        <SearchBox label={`Search ${things}`} />
        <p className="mr-auto text-xs text-muted sm:ml-2">{note}</p>
        {action}
      </Toolbar>
      {list.total > 0 ? (
        <>
          {children}
          <Pager total={list.total} page={list.page} pageSize={list.pageSize} />
        </>
      ) : searching ? (
        <NoMatch things={things} />
      ) : (
        <EmptyState title={`No ${things} yet`}>
          Give people roles in a bindings file, and name it in{" "}
          <code className="text-xs whitespace-nowrap text-ink">business.roleBindingsFilepath</code>.
        </EmptyState>
      )}
    </>
  );
}
