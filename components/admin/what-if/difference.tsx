import { CircleHelp, Minus, Plus } from "lucide-react";
import type { ReactNode } from "react";
import { Actions, SubjectLabel } from "@/components/admin/labels";
import { NameList } from "@/components/admin/name-list";
import { levelsOf, summarize } from "@/components/admin/resources";
import { formatCount, plural } from "@/components/format";
import { Badge } from "@/components/ui/badge";
import type { PolicyStatusView } from "@/lib/operations/admin/access.schemas";
import type { ChangeView, DifferenceView } from "@/lib/operations/admin/what-if.schemas";

/** The resources that have names. */
const NOUN_OF: Partial<Record<ChangeView["resource"], string>> = {
  topics: "topic",
  consumerGroups: "consumer group",
  kafkaConnect: "Connect cluster",
};

interface Shared {
  /** The cluster whose existing names were tried. An example from any other says where it is from. */
  cluster: string;
  status: PolicyStatusView;
}

const utcMinute = (time: number): string => `${new Date(time).toISOString().slice(0, 16).replace("T", " ")} UTC`;

/** What one set of people with the same roles gains and loses. */
export function Difference({ difference, ...shared }: Shared & { difference: DifferenceView }): ReactNode {
  const { principals, principalCount, rolesGained, rolesLost, changes, unknown, from, until, onRequest } = difference;
  return (
    <article className="rounded-lg border bg-surface">
      <header className="flex flex-wrap items-center gap-x-4 gap-y-1 rounded-t-lg border-b bg-canvas px-3 py-2">
        {principals.map(({ kind, name, who }) => (
          <span key={who} title={who} className="font-medium">
            <SubjectLabel kind={kind} name={name} />
          </span>
        ))}
        {principalCount > principals.length && (
          <span className="text-muted">and {formatCount(principalCount - principals.length)} more</span>
        )}
        <span className="ml-auto flex flex-wrap gap-1">
          {onRequest && <Badge>On request</Badge>}
          {from !== null && <Badge>From {utcMinute(from)}</Badge>}
          {until !== null && <Badge>Until {utcMinute(until)}</Badge>}
          {rolesGained.map((role) => (
            <Badge key={role} tone="good">
              + role {role}
            </Badge>
          ))}
          {rolesLost.map((role) => (
            <Badge key={role} tone="bad">
              − role {role}
            </Badge>
          ))}
        </span>
      </header>
      <ul className="divide-y">
        {changes.length + unknown.length === 0 && (
          <li className="px-3 py-2 text-muted">Their roles change, but not what they may do on any name.</li>
        )}
        {changes.map((change, index) => (
          <Change key={index} change={change} {...shared} />
        ))}
        {unknown.map(({ direction, resource, selector }) => (
          <li key={direction + resource} className="flex gap-3 px-3 py-2">
            <span className="flex h-5 shrink-0 items-center gap-1 font-medium text-warn">
              <CircleHelp />
              Unknown
            </span>
            <p className="min-w-0 wrap-anywhere">
              They may {direction === "gains" ? "gain" : "lose"} access to {resource}{" "}
              <code className="text-xs">{selector}</code>. The proof did not finish here, and “tyto roles diff” may do
              more work.
            </p>
          </li>
        ))}
      </ul>
    </article>
  );
}

function Change({ change, cluster, status }: Shared & { change: ChangeView }): ReactNode {
  const { direction, resource, actions, names, nameCount } = change;
  const gains = direction === "gains";
  const noun = NOUN_OF[resource];
  const examples = change.examples.flatMap((example) => {
    const details =
      (example.cluster === cluster ? "" : ` in cluster ${example.cluster}`) +
      (example.record === null ? "" : ` (a record with ${example.record})`);
    if (details === "" && (!noun || (example.name !== null && names.includes(example.name)))) return [];
    return (noun ? exampleName(example.name) : resource) + details;
  });
  const things = noun && (nameCount > 0 ? plural(nameCount, noun) : `${noun}s`);
  return (
    <li className="flex gap-3 px-3 py-2">
      <span className={`flex h-5 w-15 shrink-0 items-center gap-1 font-medium ${gains ? "text-good" : "text-bad"}`}>
        {gains ? <Plus /> : <Minus />}
        {gains ? "Gains" : "Loses"}
      </span>
      <div className="min-w-0 space-y-1">
        <div className="flex flex-wrap items-center gap-x-2" title={actions.join(", ")}>
          <Actions
            actions={noun ? summarize(levelsOf(status, resource), actions) : actions}
            tone={gains ? "good" : "bad"}
          />
          <span className="text-muted">on {things ?? resource}</span>
        </div>
        {nameCount > 0 && <NameList names={names} total={nameCount} />}
        {examples.length > 0 && (
          <div className="flex gap-1.5">
            <span className="shrink-0 text-muted">{nameCount > 0 ? "Also, for example," : "For example"}</span>
            <NameList names={examples} total={examples.length} />
          </div>
        )}
      </div>
    </li>
  );
}

/** A group id may be empty, or have a line break, which only quotes make visible. */
function exampleName(name: string | null): string {
  if (name === null) return "one of Tyto’s own topics";
  return /^[\w.-]+$/.test(name) ? name : JSON.stringify(name);
}
