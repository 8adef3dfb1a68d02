"use client";

import { type ReactNode, useState } from "react";
import { api } from "@/components/routes";
import { WriteButton } from "@/components/write/write-button";
import { WriteDialog } from "@/components/write/write-dialog";
import type { Throttle } from "@/lib/console/shapes/reassign";
import { describeThrottle } from "./describe-throttle";
import { bytesPerSecond, ThrottleField } from "./throttle-field";

export function ChangeThrottle({ cluster }: { cluster: string }): ReactNode {
  const [rate, setRate] = useState("");
  return (
    <WriteDialog<Throttle>
      title="Change the throttle"
      verb="Set throttle"
      trigger={<WriteButton>Change throttle</WriteButton>}
      request={() => ({
        method: "PUT",
        url: api.reassignments(cluster, "/throttle"),
        body: { throttle: bytesPerSecond(rate) },
      })}
      show={(answer) => <p>{describeThrottle(answer)}</p>}
    >
      <ThrottleField required value={rate} onChange={setRate} />
    </WriteDialog>
  );
}
