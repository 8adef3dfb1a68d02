import { Eye } from "lucide-react";
import type { ReactNode } from "react";
import { HeldActions } from "@/components/admin/action-squares";
import { Actions } from "@/components/admin/labels";
import { HiddenCount, KafkaGap } from "@/components/admin/live-names";
import { OnlyRecords } from "@/components/admin/record-rule";
import { levelsOf, NOUNS } from "@/components/admin/resources";
import { formatCount } from "@/components/format";
import { type Query, routes } from "@/components/routes";
import { EmptyState } from "@/components/ui/page/empty-state";
import { Stat, Stats } from "@/components/ui/page/stats";
import { SearchBox } from "@/components/ui/query/search-box";
import { PagedTable } from "@/components/ui/table/paged-table";
import { RowLink, Td, Th, Tr } from "@/components/ui/table/table";
import type { LiveResource, PolicyStatusView, Preview } from "@/lib/operations/admin/access.schemas";
import { PersonNotes, PersonStats } from "./person-notes";

interface Props {
  preview: Preview | null;
  resource: LiveResource;
  query: Query;
  status: PolicyStatusView;
}

export function PreviewView({ preview, resource, query, status }: Props): ReactNode {
  if (!preview) {
    return (
      <EmptyState icon={Eye} tone="accent" title="What would they get?">
        Pick a person, a group or a role to list their topics, consumer groups and actions. A preview shows no message
        and grants you nothing.
      </EmptyState>
    );
  }
  const { person, reached, live, unnamed } = preview;
  const { who, group, cluster } = query;
  const noun = NOUNS[resource];
  const head = (
    <>
      <Th className="w-1/3">{noun.one}</Th>
      <Th>Their actions</Th>
    </>
  );
  const empty = !live.error && (
    <EmptyState title={`No ${noun.many} to list`}>They reach none of the {noun.many} that you can see.</EmptyState>
  );
  return (
    <>
      <hr />
      <Stats>
        {!live.error && (
          <Stat label={noun.title}>
            {formatCount(reached.visible)} of {formatCount(live.visible)}{" "}
            <HiddenCount count={reached.hidden} live={live} />
          </Stat>
        )}
        <PersonStats person={person} />
        {unnamed.map((each) => (
          <Stat key={each.resource} label={`On ${each.resource}`}>
            <Actions actions={each.actions} />
          </Stat>
        ))}
      </Stats>
      <PersonNotes person={person} />
      <KafkaGap live={live} />
      <div className="shrink-0 px-gutter pb-2.5">
        <SearchBox label={`Search ${noun.many}`} />
      </div>
      <PagedTable
        stacked
        label={`Their ${noun.many}`}
        things={noun.many}
        head={head}
        list={preview}
        searching={Boolean(query.search)}
        empty={empty}
      >
        {preview.items.map(({ name, actions, recordRules }) => (
          <Tr key={name}>
            <Td className="max-w-0 min-w-44 truncate max-md:w-full">
              <RowLink href={routes.adminTab("explain", { who, group, cluster, resource, name, action: actions[0] })}>
                {name}
              </RowLink>
            </Td>
            <Td wrap>
              <HeldActions levels={levelsOf(status, resource)} held={actions} />
              <OnlyRecords rules={recordRules} />
            </Td>
          </Tr>
        ))}
      </PagedTable>
    </>
  );
}
