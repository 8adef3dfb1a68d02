import { Equal } from "lucide-react";
import type { ReactNode } from "react";
import { NameList } from "@/components/admin/name-list";
import { formatCount, plural } from "@/components/format";
import { Notice } from "@/components/ui/notice";
import { EmptyState } from "@/components/ui/page/empty-state";
import { Stat, Stats } from "@/components/ui/page/stats";
import type { PolicyStatusView } from "@/lib/operations/admin/access.schemas";
import type { WhatIf } from "@/lib/operations/admin/what-if.schemas";
import { Difference } from "./difference";

type Effect = NonNullable<WhatIf["effect"]>;

export function WhatIfEffect({ effect, status }: { effect: Effect; status: PolicyStatusView }): ReactNode {
  const {
    roles,
    masks,
    safeguards,
    safeguardCount,
    grantsEnded,
    differences,
    differenceCount,
    topics,
    consumerGroups,
  } = effect;
  const error = topics.error ?? consumerGroups.error;
  const hidesSome = [topics, consumerGroups].some(({ hidden, uncounted }) => hidden > 0 || uncounted);
  return (
    <>
      <Stats>
        <Stat label="Gain access">{formatCount(effect.gaining)}</Stat>
        <Stat label="Lose access">{formatCount(effect.losing)}</Stat>
        {effect.unknown > 0 && <Stat label="Unknown">{formatCount(effect.unknown)}</Stat>}
        {Object.entries(roles).map(
          ([how, names]) =>
            names.length > 0 && (
              <Stat key={how} label={`Roles ${how}`}>
                <NameList names={names} total={names.length} />
              </Stat>
            ),
        )}
      </Stats>
      <div className="space-y-2.5 px-gutter pb-4">
        {error && <Notice tone="warn">Kafka gave no names, so only examples are shown. {error}</Notice>}
        {safeguards.map(({ effect: way, text }) => (
          <Notice key={text} tone={way === "tightens" ? undefined : "warn"}>
            {text}
          </Notice>
        ))}
        {grantsEnded > 0 && <Notice tone="warn">This would end {plural(grantsEnded, "grant")} in force.</Notice>}
        {masks.removed.length > 0 && <Notice tone="warn">Masks removed: {masks.removed.join("; ")}</Notice>}
        {masks.added.length > 0 && <Notice>Masks added: {masks.added.join("; ")}</Notice>}
        {differences.map((difference, index) => (
          <Difference key={index} difference={difference} cluster={effect.cluster} status={status} />
        ))}
        {differenceCount === 0 && (
          <EmptyState icon={Equal} title="No one’s roles change">
            Everyone would hold the permissions that they hold now.
          </EmptyState>
        )}
        <p className="text-xs text-muted">
          {differenceCount > differences.length &&
            `${formatCount(differenceCount - differences.length)} more sets of people are affected: “tyto roles diff” lists all. `}
          {safeguardCount > safeguards.length &&
            `${formatCount(safeguardCount - safeguards.length)} more changes to safeguards are not shown. `}
          Tried on {plural(topics.visible, "topic")} and {plural(consumerGroups.visible, "consumer group")}
          {hidesSome && ", and not on those that your roles hide"}. Examples are worked out from the selectors, and need
          not exist. A group stands for all its members.
        </p>
      </div>
    </>
  );
}
