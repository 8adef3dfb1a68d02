"use client";

import { Download, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { formatCount } from "@/components/format";
import { Button, IconButton } from "@/components/ui/button";
import { Input } from "@/components/ui/form/input";
import { Notice, Warnings } from "@/components/ui/notice";
import { Stat, Stats } from "@/components/ui/page/stats";
import { Td, Th } from "@/components/ui/table/table";
import { Bytes } from "@/components/ui/values";
import type { ReassignmentPlan } from "@/lib/operations/reassign/reassign.schemas";
import { LoadChart } from "./load-chart";
import { PartitionTable } from "./partition-table";
import { Replicas } from "./replicas";
import { StartDialog } from "./start-dialog";
import type { Planning } from "./use-plan";

const ID_LIST = /^[\s,]*\d+([\s,]+\d+)*[\s,]*$/;

interface Props {
  cluster: string;
  plan: ReassignmentPlan;
  planning: Planning;
  onStarted: (started: ReassignmentPlan) => void;
}

export function PlanView({ cluster, plan, planning, onStarted }: Props): ReactNode {
  const { partitions } = plan;
  // The text being typed into each row's replica field. It moves into the plan once it is a valid list of broker ids
  // and the user presses Enter or leaves the field.
  const [drafts, setDrafts] = useState<Record<string, string | undefined>>({});
  const changing = partitions.filter(({ replicas, currentReplicas }) => String(replicas) !== String(currentReplicas));
  const unready = planning.unchecked || Object.values(drafts).some((draft) => draft !== undefined);
  const rollback = (changing.length > 0 ? changing : partitions).map((each) => ({
    ...each,
    replicas: each.currentReplicas,
  }));

  function cells(row: ReassignmentPlan["partitions"][number]): ReactNode {
    const name = `${row.topic}-${row.partition}`;
    const draft = drafts[name];
    const invalid = draft !== undefined && !ID_LIST.test(draft);
    function commit(): void {
      if (draft === undefined || invalid) return;
      const replicas = draft.match(/\d+/g)?.map(Number) ?? [];
      setDrafts({ ...drafts, [name]: undefined });
      planning.edit(partitions.map((each) => (each === row ? { ...row, replicas } : each)));
    }
    return (
      <>
        <Td data-label="Now">
          <Replicas ids={row.currentReplicas} against={row.replicas} tone="bad" />
        </Td>
        <Td data-label="Planned">
          <Input
            aria-label={`Replicas of ${name}`}
            aria-invalid={invalid}
            title="Broker ids, the preferred leader first"
            className="h-6! w-20 md:w-32 tabular-nums"
            value={draft ?? row.replicas.join(", ")}
            onChange={(event) => setDrafts({ ...drafts, [name]: event.target.value })}
            onBlur={commit}
            onKeyDown={(event) => event.key === "Enter" && commit()}
          />
          {invalid && <p className="text-xs text-bad">Write ids, as in 1, 2</p>}
        </Td>
        <Td numeric secondary>
          <Bytes value={row.bytesToMove} />
        </Td>
        <Td className="pl-0">
          <IconButton
            label={`Leave out ${name}`}
            onClick={() => {
              setDrafts({ ...drafts, [name]: undefined });
              planning.edit(partitions.filter((each) => each !== row));
            }}
          >
            <X />
          </IconButton>
        </Td>
      </>
    );
  }

  return (
    <section aria-label="Plan">
      <Stats
        actions={
          <>
            <Button variant="ghost" onClick={planning.discard}>
              Discard
            </Button>
            <Button
              disabled={unready || partitions.length === 0}
              title="The present assignment, to go back to"
              onClick={() => planning.save(rollback, "rollback.json")}
            >
              <Download />
              Export rollback
            </Button>
            <Button
              disabled={unready || partitions.length === 0}
              onClick={() => planning.save(partitions, "reassignment.json")}
            >
              <Download />
              Export
            </Button>
            <StartDialog
              cluster={cluster}
              partitions={changing}
              disabled={unready || changing.length === 0}
              onStarted={onStarted}
            />
          </>
        }
      >
        <Stat label="Partitions">{formatCount(changing.length)}</Stat>
        <Stat label="To copy">
          <Bytes value={plan.bytesToMove} />
        </Stat>
      </Stats>
      {/* The page already warns of a left-over throttle, with a button to remove it. */}
      <Warnings warnings={plan.notes.filter((note) => note !== plan.leftOverThrottleNote)} />
      <LoadChart label="Load before and after" brokers={plan.brokers} />
      {partitions.length === 0 ? (
        <div className="px-gutter py-3">
          <Notice tone="good">Nothing needs to move.</Notice>
        </div>
      ) : (
        <div className="flex flex-col pt-4">
          <PartitionTable
            label="Planned moves"
            rows={partitions}
            head={
              <>
                <Th>Now</Th>
                <Th>Planned, leader first</Th>
                <Th numeric secondary>
                  To copy
                </Th>
                <Th>
                  <span className="sr-only">Actions</span>
                </Th>
              </>
            }
            cells={cells}
          />
        </div>
      )}
    </section>
  );
}
