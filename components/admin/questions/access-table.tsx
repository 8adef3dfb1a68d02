import { ChevronRight, UserRoundX, Users } from "lucide-react";
import type { ReactNode } from "react";
import { HeldActions } from "@/components/admin/action-squares";
import { DisplayName, PlaceLabel, RoleLink, SubjectLabel } from "@/components/admin/labels";
import { OnlyRecords } from "@/components/admin/record-rule";
import type { AccessLevel } from "@/components/admin/resources";
import { type Query, routes } from "@/components/routes";
import { Link } from "@/components/ui/link";
import { EmptyState } from "@/components/ui/page/empty-state";
import { Toolbar, ToolbarNote } from "@/components/ui/page/toolbar";
import { SearchBox } from "@/components/ui/query/search-box";
import { PagedTable } from "@/components/ui/table/paged-table";
import { Td, Th, Tr } from "@/components/ui/table/table";
import { Time } from "@/components/ui/time";
import type { AccessList, ChainView } from "@/lib/operations/admin/access.schemas";

export function AccessTable({
  list,
  query,
  levels,
}: {
  list: AccessList;
  query: Query;
  levels: AccessLevel[];
}): ReactNode {
  const { cluster, resource, name, action } = query;
  if (!name) {
    return (
      <EmptyState icon={Users} tone="accent" title="Who can reach this?">
        Name a topic or a consumer group to list everyone with access, and how they come by it. It need not exist yet.
      </EmptyState>
    );
  }
  const head = (
    <>
      <Th className="min-w-40">Who</Th>
      <Th secondary>Provider</Th>
      <Th className="min-w-56">Actions</Th>
      <Th>How</Th>
      <Th className="w-0">Detail</Th>
    </>
  );
  const empty = (
    <EmptyState icon={UserRoundX} title="No one">
      No binding gives anyone {action ?? "an action"} on this name.
    </EmptyState>
  );
  return (
    <>
      <hr />
      <Toolbar>
        <SearchBox label="Search people" />
        <ToolbarNote>
          A group’s row stands for all its members, including those whom this server has not seen.
        </ToolbarNote>
      </Toolbar>
      <PagedTable
        stacked
        label="Who can"
        things="people"
        head={head}
        list={list}
        searching={Boolean(query.search)}
        empty={empty}
      >
        {list.items.map((holder) => (
          <Tr key={holder.who} className="align-top">
            <Td wrap className="font-medium max-md:w-full">
              <SubjectLabel kind={holder.kind} name={holder.name} />
              <DisplayName of={holder} />
            </Td>
            <Td wrap secondary className="text-muted">
              {holder.provider ?? "Service account"}
            </Td>
            <Td wrap className="max-md:w-full">
              <HeldActions levels={levels} held={holder.actions} />
              <OnlyRecords rules={holder.recordRules} />
              {holder.needApproval && (
                <p className="pt-1 text-xs/5 text-muted">With a second person: {holder.needApproval.join(", ")}</p>
              )}
            </Td>
            <Td wrap className="space-y-1">
              {holder.chains.map((chain, index) => (
                <GrantPath key={index} chain={chain} isGroup={holder.kind === "group"} />
              ))}
            </Td>
            <Td wrap>
              <Link
                href={routes.adminTab("explain", {
                  who: holder.who,
                  cluster,
                  resource,
                  name,
                  action: action ?? holder.actions[0],
                })}
                className="link text-xs text-muted"
              >
                Explain
              </Link>
            </Td>
          </Tr>
        ))}
      </PagedTable>
    </>
  );
}

function GrantPath({
  chain: { binding, role, block: permission, includedBy },
  isGroup,
}: {
  chain: ChainView;
  isGroup: boolean;
}): ReactNode {
  const place = includedBy?.place ?? permission.place;
  return (
    <p className="flex items-center gap-x-1.5 whitespace-nowrap max-md:flex-wrap">
      {binding?.subject.kind === "group" && !isGroup && (
        <>
          <SubjectLabel {...binding.subject} />
          <ChevronRight className="text-muted" />
        </>
      )}
      <RoleLink name={role.name} />
      <ChevronRight className="text-muted" />
      {includedBy ? (
        <code className="mr-1.5 text-xs">{includedBy.text}</code>
      ) : (
        <span className="text-muted">every name</span>
      )}
      {binding?.expiresAt !== undefined && (
        <span className="mr-1.5 text-muted">
          {binding.request ? "granted until" : "until"} <Time at={binding.expiresAt} />
        </span>
      )}
      {place && <PlaceLabel place={place} />}
    </p>
  );
}
