import { Lock } from "lucide-react";
import type { ReactNode } from "react";
import { formatBytes, formatCompact, formatCount } from "@/components/format";

/** Stands for what the user's roles hide. */
export function Locked({ action }: { action: string }): ReactNode {
  const label = `Needs ${action}`;
  return (
    <span role="img" aria-label={label} title={label} className="inline-flex align-[-1px] text-muted">
      <Lock className="size-3" />
    </span>
  );
}

/** Stands for what Kafka did not tell. Unknown is never shown as zero. */
export function Unknown(): ReactNode {
  return <span className="font-normal text-muted">Unknown</span>;
}

export function None(): ReactNode {
  return (
    <span role="img" aria-label="None" data-none className="text-muted">
      –
    </span>
  );
}

export function Count({ value }: { value: number | string | null }): ReactNode {
  return value === null ? <Unknown /> : formatCount(value);
}

export function Bytes({ value }: { value: number | null }): ReactNode {
  return value === null ? <Unknown /> : <span title={`${formatCount(value)} bytes`}>{formatBytes(value)}</span>;
}

/** A count of messages taken from offsets. */
export function Estimate({ value }: { value: string | null }): ReactNode {
  if (value === null) return <Unknown />;
  if (value === "0") return "0";
  return (
    <span title={`At most ${formatCount(value)}: compaction and transactions leave offsets without a message`}>
      <span className="mr-0.5 font-normal text-muted">≈</span>
      {formatCompact(value)}
    </span>
  );
}
