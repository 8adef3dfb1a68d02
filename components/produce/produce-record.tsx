"use client";

import { Send } from "lucide-react";
import { type ReactNode, useState } from "react";
import { api } from "@/components/routes";
import { useCluster } from "@/components/shell/session-context";
import { useAnswer } from "@/components/ui/use-answer";
import { NumberField, numberOrAbsent } from "@/components/write/number-field";
import { PAIR, type Pair, RowList } from "@/components/write/row-list";
import type { WriteRequest } from "@/components/write/use-write";
import { WriteButton } from "@/components/write/write-button";
import { WriteDialog } from "@/components/write/write-dialog";
import type { Published } from "@/lib/console/shapes/records";
import type { SubjectList } from "@/lib/console/shapes/schemas";
import type { Topic } from "@/lib/console/shapes/topics";
import { blankFor, type Draft, inputOf, isAbsentKey, PayloadField } from "./payload-field";
import { PublishedFacts } from "./published";

export function ProduceRecord({ cluster, topic }: { cluster: string; topic: Topic }): ReactNode {
  const [wasOpened, setWasOpened] = useState(false);
  const seesSchemas = useCluster()?.registryActions?.includes("viewSchemas");
  // Only once the form is opened, so that a topic's pages never ask the registry. The form works without an answer.
  const { answer } = useAnswer<SubjectList>(wasOpened && seesSchemas ? api.subjectsOf(cluster, topic.name) : undefined);
  const typeOf = (part: string): string | undefined =>
    answer?.items.find(({ subject }) => subject === `${topic.name}-${part}`)?.latest?.schemaType;
  const [editedKey, setKey] = useState<Draft>();
  const [editedValue, setValue] = useState<Draft>();
  const [key, value] = [editedKey ?? blankFor(typeOf("key")), editedValue ?? blankFor(typeOf("value"))];
  const [headers, setHeaders] = useState<Pair[]>([]);
  const [partition, setPartition] = useState("");
  const request = (previewed?: Published): WriteRequest => ({
    method: "POST",
    url: api.topic(cluster, topic.name, "/records"),
    body: {
      ...{ key: isAbsentKey(key) ? null : inputOf(key), value: inputOf(value), headers },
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
      onOpen={() => setWasOpened(true)}
      request={request}
      confirm={request}
      show={(record) => <PublishedFacts cluster={cluster} record={record} drafts={{ key, value }} />}
      verb="Produce message"
    >
      <PayloadField part="Key" topic={topic.name} schemaType={typeOf("key")} draft={key} onChange={setKey} />
      <PayloadField part="Value" topic={topic.name} schemaType={typeOf("value")} draft={value} onChange={setValue} />
      <div className="grid items-start gap-x-6 gap-y-3 sm:grid-cols-[1fr_11rem]">
        <RowList noun="Header" columns={PAIR} rows={headers} onChange={setHeaders} />
        <NumberField label="Partition" placeholder="By the key" value={partition} onChange={setPartition} />
      </div>
    </WriteDialog>
  );
}
