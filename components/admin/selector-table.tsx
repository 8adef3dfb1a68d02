import type { ReactNode } from "react";
import { formatCount } from "@/components/format";
import type { Query } from "@/components/routes";
import { Badge } from "@/components/ui/badge";
import { EmptyState } from "@/components/ui/page/empty-state";
import { Stat, Stats } from "@/components/ui/page/stats";
import { PagedTable } from "@/components/ui/table/paged-table";
import { Td, Th, Tr } from "@/components/ui/table/table";
import { Unknown } from "@/components/ui/values";
import type { LiveResource } from "@/lib/operations/admin/access.schemas";
import type { SelectorRows } from "@/lib/operations/admin/coverage.schemas";
import { FlagStat } from "./flag-stat";
import { PlaceCell, PlaceHeading, RoleLink } from "./labels";
import { HiddenCount, KafkaGap } from "./live-names";
import { NameList } from "./name-list";
import { NOUNS } from "./resources";

export function SelectorTable({
  list,
  resource,
  query,
}: {
  list: SelectorRows;
  resource: LiveResource;
  query: Query;
}): ReactNode {
  const { live } = list;
  const noun = NOUNS[resource];
  const head = (
    <>
      <Th>Role</Th>
      <Th className="min-w-72">Selector</Th>
      <Th numeric className="w-0">
        Matches
      </Th>
      <Th className="w-1/2 min-w-64">Live {noun.many}</Th>
      <PlaceHeading />
    </>
  );
  const empty = (
    <EmptyState title={query.only ? "No dead selectors" : "No selectors"}>
      {query.only ? "None is known to match nothing." : `No role selects ${noun.many} by name on this cluster.`}
    </EmptyState>
  );
  return (
    <>
      <hr />
      <Stats>
        <Stat label="Selectors">{formatCount(list.selectors)}</Stat>
        {!live.error && (
          <>
            <FlagStat label="Dead" flag="dead" count={list.dead} query={query} />
            <Stat label={noun.title}>
              {formatCount(live.visible)} <HiddenCount count={live.hidden} live={live} />
            </Stat>
          </>
        )}
      </Stats>
      <KafkaGap live={live} />
      <PagedTable
        stacked
        label="Selectors"
        things="selectors"
        head={head}
        list={list}
        searching={Boolean(query.search)}
        empty={empty}
      >
        {list.items.map(({ role, key, text, place, names, visible, hidden, state }, index) => (
          <Tr key={index} className="align-top">
            <Td wrap className="whitespace-nowrap">
              <RoleLink name={role} />
            </Td>
            <Td wrap>
              <span className="inline-block w-16 text-muted">{key}</span>{" "}
              <code className="text-xs wrap-anywhere">{text}</code>
            </Td>
            <Td wrap numeric data-label="Matches">
              {state === "unknown" ? <Unknown /> : formatCount(visible + hidden)}
            </Td>
            <Td wrap className="max-md:w-full max-md:text-muted">
              <div className="flex flex-wrap items-center gap-x-2">
                {state === "dead" && (
                  <>
                    <Badge tone="warn">Dead</Badge>
                    <span className="text-muted">{key === "excludes" ? "Excludes" : "Matches"} nothing now</span>
                  </>
                )}
                {state === "unknown" && !live.error && (
                  <span className="text-muted">Names something that your roles do not show</span>
                )}
                {visible > 0 && <NameList names={names} total={visible} />}
                <HiddenCount count={hidden} live={live} />
              </div>
            </Td>
            <PlaceCell place={place} />
          </Tr>
        ))}
      </PagedTable>
    </>
  );
}
