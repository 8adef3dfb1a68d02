import type { ReactNode } from "react";
import { formatAgo, formatCount, formatDuration, plural } from "@/components/format";
import type { Query } from "@/components/routes";
import { Badge, type Tone } from "@/components/ui/badge";
import { AutoRefresh } from "@/components/ui/refresh/auto-refresh";
import { Table, Td, Th, Tr } from "@/components/ui/table/table";
import { None } from "@/components/ui/values";
import type { BoundGroupView } from "@/lib/operations/admin/groups.schemas";
import type { Page } from "@/lib/operations/common/listing";
import { AdminList } from "./admin-list";
import { RoleLink, SubjectLabel } from "./labels";
import { NameList } from "./name-list";

const SOURCES = { directory: "directory", claim: "login claim", none: "no source" };
const STATUSES: Record<NonNullable<BoundGroupView["status"]>, [Tone, string]> = {
  synced: ["good", "Synced"],
  pending: ["neutral", "First sync under way"],
  stale: ["warn", "Sync failing"],
  off: ["bad", "Grants nothing"],
};

interface Props {
  group: BoundGroupView;
}

export function BoundGroupsView({ list, query }: { list: Page<BoundGroupView>; query: Query }): ReactNode {
  return (
    <AdminList
      things="groups"
      list={list}
      query={query}
      note="The groups that bindings mention. Search by group, role or member."
    >
      <BoundGroupTable groups={list.items} now={new Date().toISOString()} />
      <AutoRefresh everyMs={30_000} evenIfUnchanged />
    </AdminList>
  );
}

function BoundGroupTable({ groups, now }: { groups: BoundGroupView[]; now: string }): ReactNode {
  const head = (
    <>
      <Th className="w-1/5 min-w-48">Group</Th>
      <Th className="w-1/6 min-w-32">Roles</Th>
      <Th className="min-w-56">Members</Th>
      <Th className="w-1/3 min-w-64">Sync</Th>
    </>
  );
  return (
    <Table stacked label="Groups" head={head} fill>
      {groups.map((group) => (
        <Tr key={`${group.provider} ${group.name}`} className="align-top">
          <Td wrap>
            <SubjectLabel kind="group" name={group.name} />
            <p className="pl-5 text-xs text-muted">
              {group.provider} · {SOURCES[group.source]}
            </p>
          </Td>
          <Td wrap>
            <div className="flex flex-wrap gap-x-3">
              {group.roles.map((role) => (
                <RoleLink key={role} name={role} />
              ))}
            </div>
          </Td>
          <Td wrap>
            <Members group={group} />
          </Td>
          <Td wrap className="space-y-1">
            <Sync group={group} now={now} />
          </Td>
        </Tr>
      ))}
    </Table>
  );
}

function Members({ group: { source, status, members, matchingCount, memberCount } }: Props): ReactNode {
  if (status === "off" || status === "pending") return <None />;
  return (
    <>
      <p className="tabular-nums">
        {matchingCount < memberCount && `${formatCount(matchingCount)} of `}
        {plural(memberCount, "member")}
        {source === "claim" && " seen signing in"}
      </p>
      <div className="text-xs text-muted">
        <NameList names={members} total={matchingCount} />
      </div>
    </>
  );
}

function Sync({ group: { source, status, syncedAt, lapsesAt, error, note }, now }: Props & { now: string }): ReactNode {
  if (!status) {
    return <p className="text-xs leading-5 text-muted">Known only as people sign in, so the list may be incomplete.</p>;
  }
  const [tone, label] = STATUSES[status];
  return (
    <>
      <p className="flex flex-wrap items-center gap-x-2 text-xs text-muted">
        <Badge tone={tone}>{label}</Badge>
        {source === "directory" && !syncedAt && status === "off" && "Never synced"}
        {syncedAt && (
          <span>
            {status !== "synced" && "Last synced "}
            <Relative at={syncedAt} now={now} />
          </span>
        )}
        {lapsesAt && status !== "synced" && (
          <span className="text-warn">
            Members {status === "stale" ? "lapse" : "lapsed"} <Relative at={lapsesAt} now={now} />
          </span>
        )}
      </p>
      {error && <p className="text-xs wrap-anywhere">{error}</p>}
      {note && <p className="text-xs text-warn">{note}</p>}
    </>
  );
}

function Relative({ at, now }: { at: string; now: string }): ReactNode {
  const ms = Date.parse(at) - Date.parse(now);
  return (
    <time dateTime={at} title={at}>
      {ms > 0 ? `in ${formatDuration(Math.max(ms, 1000))}` : formatAgo(-ms)}
    </time>
  );
}
