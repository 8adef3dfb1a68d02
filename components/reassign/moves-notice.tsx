import type { ReactNode } from "react";
import { plural } from "@/components/format";
import { Notice } from "@/components/ui/notice";

const MAX_REFUSALS_SHOWN = 5;

interface Props {
  verb: "accepted" | "cancelled";
  partitions: { topic: string; partition: number; error?: string }[];
}

/** What Kafka did with moves that were started or cancelled. */
export function MovesNotice({ verb, partitions }: Props): ReactNode {
  const refused = partitions.filter(({ error }) => error);
  return (
    <div className="shrink-0 border-b px-gutter py-3">
      <Notice tone={refused.length > 0 ? "warn" : "good"}>
        Kafka {verb} the moves of {plural(partitions.length - refused.length, "partition")}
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
