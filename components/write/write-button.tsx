"use client";

import { Lock } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { useCluster } from "@/components/shell/session-context";
import { Button } from "@/components/ui/button";

interface Props extends ComponentProps<typeof Button> {
  /** The action that the caller lacks for this, if any. */
  lacks?: string | false;
}

/** A button that starts a change. Where it cannot, it stays in place with a lock that says why. */
export function WriteButton({ lacks, children, onClick, ...props }: Props): ReactNode {
  const readOnly = useCluster()?.readOnly;
  const reason = lacks ? `Needs the action ${lacks}` : readOnly && "This cluster is read-only";
  if (!reason) {
    return (
      <Button onClick={onClick} {...props}>
        {children}
      </Button>
    );
  }
  return (
    <Button
      {...props}
      variant="ghost"
      aria-disabled
      aria-haspopup={undefined}
      aria-expanded={undefined}
      aria-controls={undefined}
      title={props.title ? `${props.title}: ${reason}` : reason}
      className="cursor-not-allowed! [&>svg:not(:first-child)]:hidden"
    >
      <Lock />
      {children}
      <span className="sr-only">({reason})</span>
    </Button>
  );
}
