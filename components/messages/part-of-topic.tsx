import { Funnel } from "lucide-react";
import type { ReactNode } from "react";
import { RecordRules } from "@/components/admin/record-rule";
import type { RuleView } from "@/lib/operations/common/record-rules";

/** Tells a reader with record rules that the topic may hold more than they see. */
export function PartOfTopic({ rules }: { rules: RuleView[] | undefined }): ReactNode {
  if (!rules) return null;
  return (
    <p className="shrink-0 px-gutter pb-2.5 text-xs wrap-anywhere text-muted">
      <Funnel className="mr-1 inline size-3 align-[-2px]" />
      You see a part of this topic, in searches and exports too: messages where <RecordRules rules={rules} />.
    </p>
  );
}
