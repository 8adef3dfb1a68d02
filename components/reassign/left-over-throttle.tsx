"use client";

import type { ReactNode } from "react";
import { apiRequest } from "@/components/api/request";
import { Notice } from "@/components/ui/notice";
import { useWrite } from "@/components/write/use-write";
import { WaitingNotice } from "@/components/write/waiting-notice";
import { WriteButton } from "@/components/write/write-button";
import type { Throttle } from "@/lib/operations/reassign/reassign.schemas";
import { throttleSentence } from "./describe-throttle";

/**
 * Warns that a replication throttle is set although no partition is being moved, and offers a button to remove the
 * throttle. The warning already says what would be removed, so the button needs no confirmation dialog.
 */
export function LeftOverThrottle({ cluster, throttle }: { cluster: string; throttle: Throttle }): ReactNode {
  const { send, busy, waiting, failure, refreshPage } = useWrite<"removeThrottle">();
  const remove = (): void => void send(apiRequest("removeThrottle", { cluster }), false).then(refreshPage);
  return (
    <div className="flex shrink-0 flex-wrap items-center gap-3 border-b px-gutter py-3">
      <div className="min-w-60 flex-1">
        <Notice tone={failure ? "bad" : "warn"}>
          A throttle is set, but no move is running: {throttleSentence(throttle)}. It can slow replicas that must catch
          up.
          {failure && <p className="font-medium">{failure.detail}</p>}
        </Notice>
      </div>
      {waiting ? (
        <WaitingNotice id={waiting.id} />
      ) : (
        <WriteButton unavailable={busy} onClick={remove}>
          Remove throttle
        </WriteButton>
      )}
    </div>
  );
}
