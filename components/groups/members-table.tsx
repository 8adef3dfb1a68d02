import type { ReactNode } from "react";
import { HiddenTopicsLock } from "@/components/ui/locks/askable-lock";
import { Table, Td, Th, Tr } from "@/components/ui/table/table";
import { None } from "@/components/ui/values";
import type { GroupDetail } from "@/lib/operations/groups/groups.schemas";

const HEAD = (
  <>
    <Th>Client</Th>
    <Th>Host</Th>
    <Th>Assigned partitions</Th>
    <Th secondary>Member id</Th>
  </>
);

export function MembersTable({ members }: { members: GroupDetail["members"] }): ReactNode {
  return (
    <Table stacked label="Members" head={HEAD}>
      {members.map(({ id, clientId, host, assignments, hasHiddenTopics }) => (
        <Tr key={id}>
          <Td className="font-medium">{clientId || <None />}</Td>
          <Td className="text-muted">{host.replace(/^\//, "")}</Td>
          <Td wrap className="min-w-64 max-md:w-full">
            {assignments.map(({ topic, partitions }) => (
              <p key={topic}>
                {topic} <span className="ml-1 text-muted tabular-nums">{partitions.join(", ")}</span>
              </p>
            ))}
            {hasHiddenTopics ? <HiddenTopicsLock /> : assignments.length === 0 && <None />}
          </Td>
          <Td secondary title={id} className="max-w-96 truncate font-mono text-xs text-muted">
            {id}
          </Td>
        </Tr>
      ))}
    </Table>
  );
}
