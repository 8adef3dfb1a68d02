"use client";

import { Lock } from "lucide-react";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { formatTimestamp, useInBrowser, zoneName } from "@/components/messages/local-time";
import { Badge, type Tone } from "@/components/ui/badge";
import { Select } from "@/components/ui/input";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { useQuery } from "@/components/ui/use-query";
import { None } from "@/components/ui/values";
import type { AuditList } from "@/lib/console/shapes/audit";

type Entry = AuditList["items"][number];

const EVENTS: Record<Entry["event"], string> = {
  login: "Sign-in",
  logout: "Sign-out",
  denial: "Denial",
  read: "Read",
  export: "Export",
  write: "Change",
  reload: "Reload",
};
const OUTCOMES: Record<Entry["outcome"], string> = {
  success: "Success",
  denied: "Denied",
  failure: "Failure",
  started: "Started",
};
const TONES: Record<Entry["outcome"], Tone> = { success: "good", denied: "warn", failure: "bad", started: "neutral" };

export function AuditChoices(): ReactNode {
  const router = useRouter();
  const { query, addressWith } = useQuery();
  return Object.entries({ event: EVENTS, outcome: OUTCOMES }).map(([name, options]) => (
    <Select
      key={name}
      aria-label={`Filter by ${name}`}
      value={query.get(name) ?? ""}
      onChange={({ target }) => router.push(addressWith({ [name]: target.value, before: null }))}
    >
      <option value="">Any {name}</option>
      {Object.entries(options).map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </Select>
  ));
}

export function AuditTable({ entries }: { entries: Entry[] }): ReactNode {
  const inBrowser = useInBrowser();
  const head = (
    <>
      <Th>Time ({inBrowser ? zoneName() : "UTC"})</Th>
      <Th>Who</Th>
      <Th>Event</Th>
      <Th>Outcome</Th>
      <Th secondary>Role</Th>
      <Th>Where</Th>
      <Th>What</Th>
    </>
  );
  return (
    <Table stacked label="Audit log" head={head} fill>
      {entries.map((entry, index) => (
        <Tr key={`${entry.time}.${index}`}>
          <Td className="text-muted tabular-nums">
            {(inBrowser ? formatTimestamp(Date.parse(entry.time)) : entry.time.replace("T", " ")).slice(0, 19)}
          </Td>
          <Td title={entry.who?.provider ?? entry.who?.kind} className="max-w-48 truncate font-medium">
            {entry.who?.name ?? <None />}
          </Td>
          <Td>{EVENTS[entry.event]}</Td>
          <Td>
            <Badge tone={TONES[entry.outcome]}>{OUTCOMES[entry.outcome]}</Badge>
          </Td>
          <Td secondary>{entry.role ?? <None />}</Td>
          <Td title={entry.cluster && `Cluster ${entry.cluster}`} className="max-w-56 truncate">
            {entry.redacted && !entry.topic && !entry.group ? (
              <span className="inline-flex items-center gap-1 text-muted">
                <Lock /> Hidden from you
              </span>
            ) : (
              (entry.topic ?? entry.group ?? entry.cluster ?? <None />)
            )}
          </Td>
          <Td grow>
            <What entry={entry} />
          </Td>
        </Tr>
      ))}
    </Table>
  );
}

function What({ entry }: { entry: Entry }): ReactNode {
  const { action, operation, reason, details } = entry;
  const facts = Object.entries(details ?? {}).map(
    ([name, value]) => `${name}: ${typeof value === "string" ? value : JSON.stringify(value)}`,
  );
  return (
    <details>
      <summary className="truncate">
        {action ?? operation}{" "}
        <span className="text-muted">
          {(reason ?? facts.join(", ")).slice(0, 200) || (!action && !operation && "Details")}
        </span>
      </summary>
      <pre className="py-2 text-xs wrap-anywhere whitespace-pre-wrap">
        {JSON.stringify({ ...entry, redacted: undefined }, null, 2)}
      </pre>
    </details>
  );
}
