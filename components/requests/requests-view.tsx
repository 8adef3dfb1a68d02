import clsx from "clsx";
import type { ReactNode } from "react";
import type { Query } from "@/components/routes";
import { EmptyState } from "@/components/ui/page/empty-state";
import { PageHeader } from "@/components/ui/page/page-header";
import { Toolbar } from "@/components/ui/page/toolbar";
import { QueryLink } from "@/components/ui/query/query-link";
import { SearchBox } from "@/components/ui/query/search-box";
import { AutoRefresh } from "@/components/ui/refresh/auto-refresh";
import { Paged } from "@/components/ui/table/paged-table";
import type { RequestableRoleView, RequestList } from "@/lib/operations/requests/requests.schemas";
import { AskableRoles } from "./askable-roles";
import { RequestTable } from "./request-table";

const EVERY_REQUEST = {
  show: undefined,
  label: "All",
  whenEmpty: { title: "No requests yet", text: "Your requests show here, and so do those that you may approve." },
};

const VIEWS = [
  EVERY_REQUEST,
  {
    show: "waiting",
    label: "Waiting for you",
    whenEmpty: { title: "Nothing waits for you", text: "The sidebar counts the requests that need your decision." },
  },
  {
    show: "mine",
    label: "Yours",
    whenEmpty: { title: "You have asked for nothing", text: "Your requests for roles and changes show here." },
  },
  {
    show: "open",
    label: "Open",
    whenEmpty: { title: "No request is open", text: "A request is open while it waits, and while its grant lasts." },
  },
  {
    show: "ended",
    label: "Ended",
    whenEmpty: { title: "No request has ended", text: "A request moves here once it is over, whatever its outcome." },
  },
];

interface Props {
  list: RequestList;
  roles: RequestableRoleView[];
  query: Query;
}

export function RequestsView({ list, roles, query }: Props): ReactNode {
  const current = VIEWS.find(({ show }) => show === query.show) ?? EVERY_REQUEST;
  const empty = <EmptyState title={current.whenEmpty.title}>{current.whenEmpty.text}</EmptyState>;
  return (
    <>
      <PageHeader title="Requests" />
      <AutoRefresh />
      <div className="flex flex-1 max-xl:flex-col xl:min-h-0">
        <div className="flex min-w-0 flex-col xl:flex-1 max-xl:only:flex-1">
          <Toolbar>
            <nav aria-label="Views" className="mr-1.5 flex rounded-md bg-active p-0.5 text-xs font-medium">
              {VIEWS.map((view) => (
                <QueryLink
                  key={view.label}
                  changes={{ show: view.show ?? null }}
                  aria-current={view === current ? "page" : undefined}
                  className={clsx(
                    "flex h-6.5 items-center rounded px-2.5",
                    view === current ? "bg-surface shadow-xs" : "text-muted hover:text-ink",
                  )}
                >
                  {view.label}
                </QueryLink>
              ))}
            </nav>
            <SearchBox label="Search requests" />
          </Toolbar>
          <Paged list={list} things="requests" searching={Boolean(query.search)} empty={empty}>
            <RequestTable requests={list.items} />
          </Paged>
        </div>
        {roles.length > 0 && <AskableRoles roles={roles} />}
      </div>
    </>
  );
}
