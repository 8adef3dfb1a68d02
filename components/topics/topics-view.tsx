import type { ReactNode } from "react";
import { toJsonText } from "@/components/api/json-text";
import { formatCount } from "@/components/format";
import { RequestsHint } from "@/components/ui/locks/role-offers";
import { EmptyState } from "@/components/ui/page/empty-state";
import { PageHeader } from "@/components/ui/page/page-header";
import { Toolbar } from "@/components/ui/page/toolbar";
import { QuerySwitch } from "@/components/ui/query/query-switch";
import { SearchBox } from "@/components/ui/query/search-box";
import { FreshnessNotice } from "@/components/ui/refresh/freshness";
import { PagedTable } from "@/components/ui/table/paged-table";
import { SortTh } from "@/components/ui/table/sort-th";
import { Th } from "@/components/ui/table/table";
import type { TopicList } from "@/lib/operations/topics/topics.schemas";
import { CreateTopic } from "./create-topic";
import { TopicRows } from "./topic-rows";

const HEAD = (
  <>
    <SortTh by="name" isDefault>
      Name
    </SortTh>
    <SortTh by="partitions" numeric secondary>
      Partitions
    </SortTh>
    <SortTh by="replicationFactor" numeric secondary>
      Replicas
    </SortTh>
    <SortTh by="messages" numeric>
      Messages
    </SortTh>
    <SortTh by="size" numeric secondary className="min-w-28">
      Size
    </SortTh>
    <Th numeric secondary className="min-w-36">
      Retention
    </Th>
  </>
);

const EMPTY = (
  <EmptyState title="No topics to show">
    <p>This cluster has none, or your roles show none. Ask an operator if you expected some.</p>
    <RequestsHint />
  </EmptyState>
);

export function TopicsView({ cluster, search, list }: { cluster: string; search: string; list: TopicList }): ReactNode {
  return (
    <>
      <PageHeader title="Topics" />
      <Toolbar>
        <SearchBox label="Search topics" />
        <div className="max-sm:order-last max-sm:-my-1.5 max-sm:w-full">
          <QuerySwitch name="internal">
            Internal topics{list.hiddenInternal > 0 && ` (${formatCount(list.hiddenInternal)})`}
          </QuerySwitch>
        </div>
        <div className="ml-auto">
          <CreateTopic cluster={cluster} mayCreate={list.mayCreate} />
        </div>
      </Toolbar>
      <FreshnessNotice cluster={cluster} of={list} />
      <PagedTable label="Topics" things="topics" head={HEAD} list={list} searching={!!search} empty={EMPTY}>
        <TopicRows cluster={cluster} topics={toJsonText(list.items)} />
      </PagedTable>
    </>
  );
}
