import type { ReactNode } from "react";
import { Time } from "@/components/ui/time";
import type { RequestView } from "@/lib/operations/requests/requests.schemas";
import { nameOfPerson, statusOfRequest } from "./request-labels";

interface Step {
  at: number;
  text: string;
  note?: string | null;
}

function stepsOf(request: RequestView): Step[] {
  const { asker, askedAt, approvals, ended } = request;
  const steps: Step[] = [
    { at: askedAt, text: `Asked by ${nameOfPerson(asker)}` },
    ...approvals.map(({ by, at }) => ({ at, text: `Approved by ${nameOfPerson(by)}` })),
  ];
  if (request.kind === "access" && request.emergency) steps.push({ at: askedAt, text: "Granted with no approval" });
  if (ended) {
    // The approver of a change is named above, and is not the one who made it fail.
    const isDecision = request.state === "denied" || request.state === "revoked";
    const by = isDecision && ended.by ? ` by ${nameOfPerson(ended.by)}` : "";
    steps.push({ at: ended.at, text: statusOfRequest(request).label + by, note: ended.note });
  }
  return steps;
}

export function RequestHistory({ request }: { request: RequestView }): ReactNode {
  return (
    <ol aria-label="History" className="max-w-4xl space-y-1.5 px-gutter">
      {stepsOf(request).map(({ at, text, note }, index) => (
        <li key={index} className="flex gap-x-6 max-sm:flex-col">
          <span className="shrink-0 text-muted tabular-nums">
            <Time at={at} />
          </span>
          <span className="min-w-0 wrap-anywhere">
            {text}
            {note && <span className="block whitespace-pre-wrap text-muted">{note}</span>}
          </span>
        </li>
      ))}
    </ol>
  );
}
