"use client";

import type { ReactNode } from "react";
import { fromJsonText, type JsonText } from "@/components/api/json-text";
import { firstAllowedTab } from "@/components/topic-tabs";
import { RowLink, Td, Tr } from "@/components/ui/table/table";
import type { Topic } from "@/lib/operations/topics/topics.schemas";
import { factsOf, TopicBadges } from "./topic-facts";

/**
 * The rows are a client component although they have no state. The server then sends the browser each row's data once,
 * instead of a description of every cell, which would be the largest part of the cost of the page.
 */
export function TopicRows({ cluster, topics }: { cluster: string; topics: JsonText<Topic[]> }): ReactNode {
  return fromJsonText(topics).map((topic) => <TopicRow key={topic.name} cluster={cluster} topic={topic} />);
}

function TopicRow({ cluster, topic }: { cluster: string; topic: Topic }): ReactNode {
  const facts = factsOf(topic);
  return (
    <Tr>
      <Td grow>
        <span className="flex items-center gap-2">
          <RowLink href={firstAllowedTab(cluster, topic)}>{topic.name}</RowLink>
          <TopicBadges topic={topic} />
        </span>
      </Td>
      <Td numeric secondary>
        {facts.partitions}
      </Td>
      <Td numeric secondary>
        {facts.replicationFactor}
      </Td>
      <Td numeric>{facts.messages}</Td>
      <Td numeric secondary>
        {facts.size}
      </Td>
      <Td numeric secondary className="text-muted">
        {facts.retention}
      </Td>
    </Tr>
  );
}
