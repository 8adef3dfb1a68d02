"use client";

import { type ReactNode, useState } from "react";
import { plural } from "@/components/format";
import { FailureNotice, Notice } from "@/components/ui/notice";
import type { Plan, Reassignments } from "@/lib/console/shapes/reassign";
import { ElectLeaders } from "./elect-leaders";
import { GoalForm } from "./goal-form";
import { LoadChart } from "./load-chart";
import { PlanView } from "./plan-view";
import { usePlan } from "./use-plan";

const MAX_REFUSALS_SHOWN = 5;

export function Planner({ cluster, state }: { cluster: string; state: Reassignments }): ReactNode {
  const { topics, brokers, items, misplacedLeaders } = state;
  const planning = usePlan(cluster);
  const { plan, failure } = planning;
  const [started, setStarted] = useState<{ serial: number; partitions: Plan["partitions"] }>();
  return (
    <div className="flex flex-1 shrink-0 max-lg:flex-col">
      <GoalForm
        topics={topics}
        brokers={brokers}
        busy={planning.busy}
        onPlan={planning.make}
        onImport={planning.importFile}
      />
      <div className="min-w-0 flex-1" aria-busy={planning.busy}>
        {failure && (
          <div className="sticky top-0 z-20 bg-surface px-gutter py-3">
            <FailureNotice failure={failure} />
          </div>
        )}
        {plan ? (
          <PlanView
            key={planning.serial}
            cluster={cluster}
            plan={plan}
            planning={planning}
            onStarted={({ partitions }) => {
              setStarted({ serial: planning.serial, partitions });
              planning.discard();
            }}
          />
        ) : (
          <>
            {started?.serial === planning.serial && <Started partitions={started.partitions} />}
            <div className="flex flex-wrap items-center justify-between gap-2 px-gutter py-2">
              <h2 className="font-semibold">{items.length > 0 ? "Load before and after these moves" : "Load now"}</h2>
              <ElectLeaders cluster={cluster} misplaced={misplacedLeaders} />
            </div>
            <LoadChart label="Load of the brokers" brokers={brokers} />
            <p className="px-gutter py-3 text-muted">
              {items.length === 0 && "None of your topics is being moved. "}A plan changes nothing until you start it.
            </p>
          </>
        )}
      </div>
    </div>
  );
}

function Started({ partitions }: Pick<Plan, "partitions">): ReactNode {
  const refused = partitions.filter(({ error }) => error);
  return (
    <div className="px-gutter pt-3">
      <Notice tone={refused.length > 0 ? "warn" : "good"}>
        Kafka accepted the moves of {plural(partitions.length - refused.length, "partition")}
        {refused.length > 0 && `, and refused ${refused.length}`}.
        {refused.slice(0, MAX_REFUSALS_SHOWN).map(({ topic, partition, error }) => (
          <p key={`${topic}-${partition}`}>
            {topic}-{partition}: {error}
          </p>
        ))}
      </Notice>
    </div>
  );
}
