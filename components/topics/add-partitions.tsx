"use client";

import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { apiRequest } from "@/components/api/request";
import { AskableLock } from "@/components/ui/locks/askable-lock";
import { Notice } from "@/components/ui/notice";
import { Facts } from "@/components/write/facts";
import { NumberField } from "@/components/write/number-field";
import { WriteButton } from "@/components/write/write-button";
import { WriteDialog } from "@/components/write/write-dialog";
import type { Topic } from "@/lib/operations/topics/topics.schemas";

export function AddPartitions({ cluster, topic }: { cluster: string; topic: Topic }): ReactNode {
  const [total, setTotal] = useState("");
  return (
    <WriteDialog
      title={`Add partitions to ${topic.name}`}
      trigger={
        <WriteButton variant="ghost" needs="editConfig" held={topic.actions}>
          <Plus /> Add partitions
        </WriteButton>
      }
      onOpen={() => setTotal(topic.partitions === null ? "" : String(topic.partitions + 1))}
      request={() => apiRequest("addPartitions", { cluster, topic: topic.name, partitions: Number(total) })}
      show={({ before, after, dryRun, changed }) => (
        <>
          <Facts
            facts={{ "Partitions before": before ?? <AskableLock action="seeTopic" />, "Partitions after": after }}
          />
          {dryRun && changed && (
            <Notice tone="warn">
              Most keys will go to another partition than before, so their order across the change is lost. Partitions
              cannot be removed again.
            </Notice>
          )}
        </>
      )}
      verb="Add partitions"
    >
      <NumberField
        required
        autoFocus
        label="Partitions in all"
        hint={topic.partitions === null ? undefined : `It has ${topic.partitions} now.`}
        value={total}
        onChange={setTotal}
      />
    </WriteDialog>
  );
}
