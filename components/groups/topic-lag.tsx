import type { ReactNode } from "react";
import { firstAllowedTab, TOPIC_TABS } from "@/components/topic-tabs";
import { Badge } from "@/components/ui/badge";
import { Link } from "@/components/ui/link";
import { AskableLock } from "@/components/ui/locks/askable-lock";
import { Section } from "@/components/ui/page/section";
import { Bar } from "@/components/ui/table/bar";
import { Table, Td, Th, Tr } from "@/components/ui/table/table";
import { Count, None } from "@/components/ui/values";
import type { GroupDetail } from "@/lib/operations/groups/groups.schemas";
import { DeleteOffsets } from "./delete-offsets";
import { type GroupToChange, LagValue } from "./group-values";

type Topic = GroupDetail["topics"][number];
type Partition = Topic["partitions"][number];

const MARKS: Partial<Record<Partition["status"], ReactNode>> = {
  "no-commit": <Badge tone="warn">No commit</Badge>,
  "below-log-start": (
    <Badge tone="bad" title="Messages were deleted before this group read them">
      Below log start
    </Badge>
  ),
  "topic-deleted": <Badge>Topic deleted</Badge>,
};

const HEAD = (
  <>
    <Th>Partition</Th>
    <Th secondary>Consumer</Th>
    <Th numeric className="md:min-w-32">
      Committed
    </Th>
    <Th numeric secondary className="min-w-32">
      End offset
    </Th>
    <Th numeric overBars className="md:min-w-56">
      Lag
    </Th>
  </>
);

interface Props {
  group: GroupToChange;
  topic: Topic;
  members: GroupDetail["members"];
  /** The highest lag among all the group's partitions. Every bar is scaled to it, so that topics can be compared. */
  maxLag: number;
}

export function TopicLagSection({ group, topic, members, maxLag }: Props): ReactNode {
  const clients = new Map(members.map(({ id, clientId }) => [id, clientId]));
  // Lag is computed from the end offset. So if the lag is known but the end offset is null, the server did read the
  // offsets, and left them out because the user's roles do not allow seeing them.
  const locked = topic.partitions.some(({ lag, endOffset }) => lag !== null && endOffset === null);
  const offset = (value: string | null): ReactNode =>
    locked ? <AskableLock action="viewPartitions" name={topic.topic} /> : <Count value={value} />;
  const opens = TOPIC_TABS.some(({ action }) => topic.actions.includes(action));
  const href = firstAllowedTab(group.cluster, { name: topic.topic, actions: topic.actions });
  return (
    <Section
      title={
        opens ? (
          <Link href={href} className="link">
            {topic.topic}
          </Link>
        ) : (
          topic.topic
        )
      }
      aside={
        <>
          Lag <LagValue of={topic} />
          <DeleteOffsets group={group} topic={topic.topic} />
        </>
      }
    >
      <Table label={`Lag on ${topic.topic}`} head={HEAD}>
        {topic.partitions.map(({ partition, memberId, status, committedOffset, endOffset, lag }) => (
          <Tr key={partition}>
            <Td className="font-medium tabular-nums">{partition}</Td>
            <Td grow secondary title={memberId ?? undefined} className="text-muted">
              {memberId === null ? "Unassigned" : clients.get(memberId) || memberId}
            </Td>
            <Td numeric>{status === "no-commit" ? <None /> : offset(committedOffset)}</Td>
            <Td numeric secondary>
              {offset(endOffset)}
            </Td>
            <Td numeric>
              <Bar value={lag} max={maxLag}>
                {MARKS[status]} {(lag !== null || !MARKS[status]) && <Count value={lag} />}
              </Bar>
            </Td>
          </Tr>
        ))}
      </Table>
    </Section>
  );
}
