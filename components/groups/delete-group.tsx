"use client";

import { Trash2 } from "lucide-react";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { plural } from "@/components/format";
import { api, routes } from "@/components/routes";
import { WriteButton } from "@/components/write/write-button";
import { WriteDialog } from "@/components/write/write-dialog";
import type { OffsetDeletion } from "@/lib/console/shapes/group-changes";
import { groupLabel, type GroupToChange } from "./group-values";

export function DeleteGroup({ group }: { group: GroupToChange }): ReactNode {
  const router = useRouter();
  return (
    <WriteDialog<OffsetDeletion>
      title={`Delete ${groupLabel(group.id)}`}
      trigger={
        <WriteButton variant="ghost" needs="deleteConsumerGroup" held={group.actions}>
          <Trash2 />
          Delete group
        </WriteButton>
      }
      request={() => ({ method: "DELETE", url: api.group(group.cluster, group.id) })}
      show={({ topics, hasHiddenTopics }) => <Losses topics={topics} onHiddenTopics={!!hasHiddenTopics} />}
      verb="Delete group"
      typeToConfirm={groupLabel(group.id)}
      onDone={() => router.replace(routes.groups(group.cluster))}
    />
  );
}

export function DeleteOffsets({ group, topic }: { group: GroupToChange; topic: string }): ReactNode {
  return (
    <WriteDialog<OffsetDeletion>
      title={`Delete offsets on ${topic}`}
      trigger={
        <WriteButton
          needs="deleteConsumerGroup"
          held={group.actions}
          variant="ghost"
          size="icon"
          aria-label={`Delete offsets on ${topic}`}
        >
          <Trash2 />
        </WriteButton>
      }
      request={() => ({ method: "DELETE", url: api.groupOffsets(group.cluster, group.id), body: { topic } })}
      show={({ topics }) => <Losses topics={topics} />}
      verb="Delete offsets"
      typeToConfirm={topic}
      onDone={() => undefined}
    />
  );
}

function Losses({ topics, onHiddenTopics }: Pick<OffsetDeletion, "topics"> & { onHiddenTopics?: boolean }): ReactNode {
  if (topics.length === 0 && !onHiddenTopics) return <p>There are no committed offsets to lose.</p>;
  return (
    <>
      <p>
        These offsets go. A consumer that comes back starts where its <code className="text-xs">auto.offset.reset</code>{" "}
        says.
      </p>
      <ul className="list-disc pl-5 wrap-anywhere">
        {topics.map(({ topic, partitions }) => (
          <li key={topic}>
            <span className="font-medium">{topic}</span>, {plural(partitions, "partition")}
          </li>
        ))}
        {onHiddenTopics && <li>Those on topics that you cannot see</li>}
      </ul>
    </>
  );
}
