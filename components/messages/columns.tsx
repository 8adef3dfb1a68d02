import type { ReactNode } from "react";
import type { RecordLine } from "@/lib/console/shapes/messages";
import { formatTimestamp, zoneName } from "./local-time";
import { PayloadPreview } from "./payload-preview";
import { TransactionFlag } from "./transaction-flag";

interface Column {
  id: string;
  heading: () => string;
  /** Width and alignment, for the heading and the cells alike. Columns give way as the list narrows. */
  className: string;
  cell: (record: RecordLine) => ReactNode;
}

export const COLUMNS: Column[] = [
  {
    id: "time",
    heading: () => `Time (${zoneName()})`,
    className: "w-24 shrink-0 text-muted @max-lg:hidden @3xl:w-44",
    cell: ({ timestamp }) => <Timestamp time={timestamp} />,
  },
  {
    id: "partition",
    heading: () => "Partition",
    className: "w-13 shrink-0 text-right text-muted",
    cell: ({ partition }) => partition,
  },
  {
    id: "offset",
    heading: () => "Offset",
    className: "min-w-12 shrink-0 text-right @3xl:min-w-18",
    cell: ({ offset }) => offset,
  },
  {
    id: "key",
    heading: () => "Key",
    className: "w-24 shrink-0 pl-2 @max-md:hidden @3xl:w-36",
    cell: ({ key, error }) => !error && <PayloadPreview payload={key} />,
  },
  {
    id: "value",
    heading: () => "Value",
    className: "flex-1 space-x-2",
    cell: ({ value, error, transaction }) => (
      <>
        <TransactionFlag transaction={transaction} />
        {error ? <span className="text-bad">{error}</span> : <PayloadPreview payload={value} />}
      </>
    ),
  },
];

/** In a narrow list the day gives way to the time of day. */
function Timestamp({ time }: { time: number }): ReactNode {
  const text = formatTimestamp(time);
  const day = /^\S+ (?=\d)/.exec(text)?.[0] ?? "";
  return (
    <span title={text} className="font-mono">
      <span className="@max-3xl:hidden">{day}</span>
      {text.slice(day.length)}
    </span>
  );
}
