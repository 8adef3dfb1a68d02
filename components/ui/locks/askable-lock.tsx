"use client";

import { type ReactNode, useState } from "react";
import { Popover } from "@/components/ui/popover";
import { useMayAsk } from "@/components/ui/session-context";
import { Locked } from "@/components/ui/values";
import { type Lack, LockAdvice, RequestsHint } from "./role-offers";

/**
 * A lock that stands in for a value. For someone who may ask for roles, it is a button that offers those that would open
 * it. Inside a link or a button use `Locked`, and make the offer wherever that control leads.
 */
export function AskableLock({ action, name }: Lack): ReactNode {
  if (!useMayAsk()) return <Locked action={action} />;
  return (
    <LockButton action={action}>
      <LockAdvice action={action} name={name} />
    </LockButton>
  );
}

/** A lock that stands in for topics whose names are hidden. Naming a role that shows them would give the names away. */
export function HiddenTopicsLock(): ReactNode {
  if (!useMayAsk()) return <Locked action="seeTopic" />;
  return (
    <LockButton action="seeTopic">
      <p>Your roles hide some topics here.</p>
      <RequestsHint />
    </LockButton>
  );
}

/** The popover is mounted on the first click, because a list has hundreds of locks. */
function LockButton({ action, children }: { action: string; children: ReactNode }): ReactNode {
  const [hasPopover, setHasPopover] = useState(false);
  const button = (
    <button type="button" aria-haspopup="dialog" className="lock-button" onClick={() => setHasPopover(true)}>
      <Locked action={action} />
    </button>
  );
  if (!hasPopover) return button;
  return (
    <Popover label={`Needs ${action}`} trigger={button} defaultOpen>
      {children}
    </Popover>
  );
}
