import type { ReactNode } from "react";
import { formatCount, formatDuration, plural } from "@/components/format";
import { Badge, type Tone } from "@/components/ui/badge";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { None } from "@/components/ui/values";
import type { BoundGroupView } from "@/lib/console/shapes/admin-groups";
import { RoleLink, SubjectLabel } from "./labels";

const MEMBERS_AT_A_GLANCE = 4;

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

export function BoundGroupTable({ groups, now }: { groups: BoundGroupView[]; now: string }): ReactNode {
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
  const [first, rest] = [members.slice(0, MEMBERS_AT_A_GLANCE), members.slice(MEMBERS_AT_A_GLANCE)];
  return (
    <>
      <p className="tabular-nums">
        {matchingCount < memberCount && `${formatCount(matchingCount)} of `}
        {plural(memberCount, "member")}
        {source === "claim" && " seen since start"}
      </p>
      <div className="text-xs wrap-anywhere text-muted">
        <p>{first.join(", ")}</p>
        {rest.length > 0 && (
          <details>
            <summary className="py-1">{formatCount(matchingCount - first.length)} more</summary>
            {rest.join(", ")}
            {matchingCount > members.length &&
              ` and ${formatCount(matchingCount - members.length)} more: search to find one`}
          </details>
        )}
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
            <Moment at={syncedAt} now={now} />
          </span>
        )}
        {lapsesAt && status !== "synced" && (
          <span className="text-warn">
            Members {status === "stale" ? "lapse" : "lapsed"} <Moment at={lapsesAt} now={now} />
          </span>
        )}
      </p>
      {error && <p className="text-xs wrap-anywhere">{error}</p>}
      {note && <p className="text-xs text-warn">{note}</p>}
    </>
  );
}

function Moment({ at, now }: { at: string; now: string }): ReactNode {
  const ms = Date.parse(at) - Date.parse(now);
  const minutes = Math.floor(Math.abs(ms) / 60_000);
  const length = minutes === 0 ? "under a minute" : formatDuration(minutes * 60_000);
  return (
    <time dateTime={at} title={at}>
      {ms > 0 ? `in ${length}` : `${length} ago`}
    </time>
  );
}
