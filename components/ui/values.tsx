import type { ReactNode } from "react";
import { formatBytes, formatCompact, formatCount } from "@/components/format";

/** A lock icon, shown in place of something that the user's roles hide. Its tooltip names the missing action. */
export function Locked({ action }: { action: string }): ReactNode {
  const label = `Needs ${action}`;
  return <span role="img" aria-label={label} title={label} className="padlock" />;
}

/** Shown in place of a value that could not be read from Kafka, so that nobody mistakes the missing value for zero. */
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

/** A message count computed as end offset minus start offset. It is an upper bound, so it is shown as approximate. */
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
