import clsx from "clsx";
import { Check, X } from "lucide-react";
import type { ReactNode } from "react";
import { PlaceLabel, RoleLink, Selectors, SubjectLabel } from "@/components/admin/labels";
import { RecordRules } from "@/components/admin/record-rule";
import { TONES } from "@/components/ui/badge";
import { Time } from "@/components/ui/time";
import type { Answer, ChainView } from "@/lib/operations/admin/access.schemas";
import type { PlaceView } from "@/lib/operations/admin/policy.schemas";

/**
 * Explains why a role does or does not grant an action. It shows each thing that has to match (the binding, role,
 * permission, cluster and name selector) as a step with a tick or a cross.
 */
export function Chain({ chain, answer }: { chain: ChainView; answer: Answer }): ReactNode {
  const { binding, role, block: permission, includedBy, excludedBy, reasons } = chain;
  const lacksAction = reasons.includes("action-not-listed");
  // Work out here whether the permission includes the resource's name, because `reasons` does not always say. If the
  // permission is for another cluster, the policy evaluator stops before it gives a reason about the name.
  const included = includedBy !== null || permission.includes === null;
  const unmatchedLabel = included ? "covers every name" : "not included by";
  return (
    <ol aria-label={`Through role ${role.name}`} className="rounded-lg border bg-surface px-4 py-2">
      {binding && (
        <Step label="Binding" holds place={binding.subject.place}>
          {binding.name && <span className="font-medium">{binding.name}</span>}
          <span className="text-muted">binds</span>
          <SubjectLabel {...binding.subject} />
          {binding.expiresAt !== undefined && (
            <span className="text-muted">
              until <Time at={binding.expiresAt} />
            </span>
          )}
        </Step>
      )}
      <Step label="Role" holds place={role.place}>
        <RoleLink name={role.name} />
      </Step>
      <Step label="Permission" holds={!lacksAction} place={permission.place}>
        <Code>
          {answer.resource}: {permission.allowedActions.join(", ")}
        </Code>
        <span className={lacksAction ? "text-bad" : "text-muted"}>
          {lacksAction ? "does not hold" : "holds"} {answer.action}
        </span>
      </Step>
      {permission.clusters && (
        <Step label="Cluster" holds={!reasons.includes("other-cluster")} place={permission.place}>
          <span className="text-muted">applies only on</span>
          <Selectors selectors={permission.clusters} all="every cluster" />
        </Step>
      )}
      {(answer.name !== null || !included) && (
        <Step label="Selector" holds={included} place={includedBy?.place ?? permission.place}>
          <span className={included ? "text-muted" : "text-bad"}>{includedBy ? "included by" : unmatchedLabel}</span>
          {includedBy ? (
            <Code>{includedBy.text}</Code>
          ) : (
            !included && <Selectors selectors={permission.includes} all="*" />
          )}
        </Step>
      )}
      {excludedBy && included && (
        <Step label="Exclusion" holds={false} place={excludedBy.place}>
          <span className="text-bad">but excluded by</span>
          <Code>{excludedBy.text}</Code>
        </Step>
      )}
      {permission.records && answer.action === "viewMessages" && !lacksAction && (
        <Step label="Records" holds place={permission.place}>
          <span className="min-w-0 flex-1 text-muted">
            only those where <RecordRules rules={[permission.records]} />
          </span>
        </Step>
      )}
    </ol>
  );
}

function Code({ children }: { children: ReactNode }): ReactNode {
  return <code className="text-xs wrap-anywhere">{children}</code>;
}

interface StepProps {
  label: string;
  holds: boolean;
  place: PlaceView | null;
  children: ReactNode;
}

function Step({ label, holds, place, children }: StepProps): ReactNode {
  const Icon = holds ? Check : X;
  return (
    <li className="relative flex gap-3 py-1.5 before:absolute before:top-6.5 before:-bottom-1.5 before:left-2.5 before:w-px before:bg-line-strong last:before:hidden">
      <span className={clsx("grid size-5 shrink-0 place-items-center rounded-full", TONES[holds ? "good" : "bad"])}>
        <Icon role="img" aria-label={holds ? "Holds" : "Breaks"} className="size-3" strokeWidth={2.5} />
      </span>
      <div className="flex min-w-0 flex-1 flex-wrap items-center gap-x-2">
        <span className="w-full shrink-0 text-muted max-sm:text-xs/5 sm:w-22">{label}</span> {children}{" "}
        <span className="ml-auto pl-3">
          {place ? <PlaceLabel place={place} /> : <span className="text-xs text-muted">built in</span>}
        </span>
      </div>
    </li>
  );
}
