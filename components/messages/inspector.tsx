import { X } from "lucide-react";
import type { ReactNode } from "react";
import { Button, IconButton } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { useHotkeys } from "@/components/ui/use-hotkeys";
import type { RecordLine } from "@/lib/console/shapes/messages";
import { HeaderList } from "./header-list";
import { formatTimestamp, zoneAt } from "./local-time";
import { PayloadView } from "./payload-view";
import { TransactionFlag } from "./transaction-flag";
import { useWholeRecord } from "./use-whole-record";
import type { RecordId } from "./view-state";

interface Props {
  id: RecordId;
  /** The record's own address in the API. */
  url: string;
  fileName: string;
  /** Absent when a link names a record that is not in the list. */
  listed?: RecordLine;
  onClose: () => void;
}

export function Inspector({ id, url, fileName, listed, onClose }: Props): ReactNode {
  const whole = useWholeRecord(url, !listed);
  const record = whole.record ?? listed;
  useHotkeys({ Escape: onClose });
  return (
    <>
      <div className="flex h-8 shrink-0 items-center gap-2 border-b bg-canvas pr-2 pl-4 max-md:h-12">
        <h2 className="mr-auto truncate text-xs font-semibold tabular-nums">
          Partition {id.partition}, offset {id.offset}
        </h2>
        <TransactionFlag transaction={record?.transaction} />
        <IconButton label="Close" onClick={onClose}>
          <X />
        </IconButton>
      </div>
      <div
        role="group"
        aria-label="Contents"
        tabIndex={0}
        className="flex-[1_1_0] space-y-3 overflow-y-auto px-4 py-3 -outline-offset-2"
      >
        {whole.failure && <Notice tone="bad">{whole.failure.detail}</Notice>}
        {record?.error && <Notice tone="bad">{record.error}</Notice>}
        {!record && whole.loading && <p className="text-muted">Reading…</p>}
        {record && !record.error && (
          <>
            <p className="flex flex-wrap gap-x-4 text-xs text-muted tabular-nums">
              <span title={`${record.timestamp} in epoch milliseconds`}>
                {formatTimestamp(record.timestamp)} {record.timestamp >= 0 && zoneAt(record.timestamp)}
              </span>
              <span>{record.compression === "none" ? "Not compressed" : `Compressed with ${record.compression}`}</span>
              {record.transaction === "committed" && <span>Committed transaction</span>}
            </p>
            {isCut(record) && (
              <div className="flex items-center justify-between gap-3 rounded-md bg-accent-soft py-1.5 pr-1.5 pl-3">
                This is a preview.
                <Button disabled={whole.loading} onClick={whole.load}>
                  {whole.loading ? "Loading…" : "Load the whole message"}
                </Button>
              </div>
            )}
            <PayloadView name="Key" payload={record.key} fileName={`${fileName}-key`} />
            <PayloadView name="Value" payload={record.value} fileName={fileName} />
            <HeaderList headers={record.headers} />
          </>
        )}
      </div>
    </>
  );
}

function isCut({ key, value, headers }: RecordLine): boolean {
  return [key, value, ...headers.map((header) => header.value)].some(({ truncated }) => truncated);
}
