import clsx from "clsx";
import { Check, Route, ShieldCheck, ShieldX, X } from "lucide-react";
import type { ReactNode } from "react";
import { PlaceLabel } from "@/components/admin/labels";
import { OnlyRecords } from "@/components/admin/record-rule";
import { plural } from "@/components/format";
import { TONES } from "@/components/ui/badge";
import { Notice } from "@/components/ui/notice";
import { EmptyState } from "@/components/ui/page/empty-state";
import { Stats } from "@/components/ui/page/stats";
import { QueryLink } from "@/components/ui/query/query-link";
import type { Answer } from "@/lib/operations/admin/access.schemas";
import { Chain } from "./chain";
import { PersonNotes, PersonStats } from "./person-notes";

export function Explanation({ who, answer }: { who: string; answer: Answer | null }): ReactNode {
  if (!answer) {
    return (
      <EmptyState icon={Route} tone="accent" title="Why may someone do this, or why not?">
        Pick a person, a name and an action. You get the chain from binding to selector, or the nearest misses. The name
        need not exist yet.
      </EmptyState>
    );
  }
  const { allowed, action, name, resource, chains, person, overruled, recordRules, approvalRule, otherWays } = answer;
  const Icon = allowed ? ShieldCheck : ShieldX;
  return (
    <div className="shrink-0 border-t pb-6">
      <div role="status" className="flex items-center gap-3 px-gutter pt-5 pb-1">
        <span className={clsx("grid size-10 shrink-0 place-items-center rounded-xl", TONES[allowed ? "good" : "bad"])}>
          <Icon className="size-5" strokeWidth={1.75} />
        </span>
        <div className="min-w-0">
          <h2 className="text-base font-semibold">
            {allowed ? "Allowed" : "Denied"}
            {recordRules && ", for a part of the topic"}
            {approvalRule && ", with a second person"}
          </h2>
          <p className="wrap-anywhere text-muted">
            <Term>{who}</Term> {allowed ? "holds" : "does not hold"} <Term>{action}</Term> on{" "}
            <Term>{name ?? resource}</Term>
          </p>
          <OnlyRecords rules={recordRules} />
        </div>
      </div>
      <Stats>
        <PersonStats person={person} />
      </Stats>
      <PersonNotes person={person} />
      <div className="flex flex-wrap items-start gap-6 px-gutter pt-1">
        <section className="max-w-4xl min-w-0 flex-1 basis-120 space-y-2.5">
          <h3 className="font-semibold">{allowed ? `Granted in ${plural(chains.length, "way")}` : "Nearest misses"}</h3>
          {approvalRule && (
            <Notice>
              Such a change waits until another holder of {action} approves it
              {action === "reassignPartitions" && ", if it touches a topic that the rule covers"}. The approval rule is
              at <PlaceLabel place={approvalRule.place} />.
            </Notice>
          )}
          {overruled && <Notice tone="warn">{overruled}</Notice>}
          {otherWays?.map(({ text, place }, index) => (
            <Notice key={index}>
              {text}. See <PlaceLabel place={place} />.
            </Notice>
          ))}
          {chains.length === 0 && !overruled && (
            <p className="text-muted">
              {person.roles.length === 0
                ? "No binding gives them a role."
                : `None of their roles has a permission on ${resource}.`}
            </p>
          )}
          {chains.map((chain, index) => (
            <Chain key={index} chain={chain} answer={answer} />
          ))}
        </section>
        <AllActions answer={answer} />
      </div>
    </div>
  );
}

function Term({ children }: { children: string }): ReactNode {
  return <span className="font-medium text-ink">{children}</span>;
}

function AllActions({ answer }: { answer: Answer }): ReactNode {
  return (
    <section className="w-56 space-y-2.5">
      <h3 className="font-semibold">Every action here</h3>
      <ul className="rounded-lg border bg-surface p-1.5">
        {answer.actions.map(({ action, allowed }) => (
          <li key={action}>
            <QueryLink
              changes={{ action }}
              aria-current={action === answer.action}
              className={clsx(
                "flex h-7 items-center gap-2 rounded-md px-2",
                action === answer.action ? "bg-active font-medium" : "hover:bg-hover",
                !allowed && "text-muted",
              )}
            >
              {allowed ? (
                <Check role="img" aria-label="Allowed:" className="text-good" />
              ) : (
                <X role="img" aria-label="Denied:" />
              )}
              {action}
            </QueryLink>
          </li>
        ))}
      </ul>
    </section>
  );
}
