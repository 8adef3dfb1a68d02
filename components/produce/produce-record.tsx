"use client";

import { Send } from "lucide-react";
import { type ReactNode, useState } from "react";
import { api } from "@/components/routes";
import { NumberField, numberOrAbsent } from "@/components/write/number-field";
import { PAIR, type Pair, RowList } from "@/components/write/row-list";
import type { WriteRequest } from "@/components/write/use-write";
import { WriteButton } from "@/components/write/write-button";
import { WriteDialog } from "@/components/write/write-dialog";
import type { Published } from "@/lib/console/shapes/records";
import type { Topic } from "@/lib/console/shapes/topics";
import { BLANK, inputOf, PayloadField } from "./payload-field";
import { PublishedFacts } from "./published";

export function ProduceRecord({ cluster, topic }: { cluster: string; topic: Topic }): ReactNode {
  const [key, setKey] = useState(BLANK);
  const [value, setValue] = useState(BLANK);
  const [headers, setHeaders] = useState<Pair[]>([]);
  const [partition, setPartition] = useState("");
  const hasKey = key.format !== "text" || key.text !== "";
  const request = (previewed?: Published): WriteRequest => ({
    method: "POST",
    url: api.topic(cluster, topic.name, "/records"),
    body: {
      ...{ key: hasKey ? inputOf(key) : null, value: inputOf(value), headers },
      partition: previewed?.partition ?? numberOrAbsent(partition),
    },
  });
  return (
    <WriteDialog<Published>
      wide
      title={`Produce to ${topic.name}`}
      trigger={
        <WriteButton needs="publishTopicRecords" held={topic.actions}>
          <Send /> Produce
        </WriteButton>
      }
      request={request}
      confirm={request}
      show={(record) => <PublishedFacts cluster={cluster} record={record} />}
      verb="Produce message"
    >
      <PayloadField part="Key" topic={topic.name} draft={key} onChange={setKey} />
      <PayloadField part="Value" topic={topic.name} draft={value} onChange={setValue} />
      <div className="grid items-start gap-x-6 gap-y-3 sm:grid-cols-[1fr_11rem]">
        <RowList noun="Header" columns={PAIR} rows={headers} onChange={setHeaders} />
        <NumberField label="Partition" placeholder="By the key" value={partition} onChange={setPartition} />
      </div>
    </WriteDialog>
  );
}
