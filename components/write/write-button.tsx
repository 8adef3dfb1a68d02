"use client";

import { Lock } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { LockAdvice } from "@/components/ui/locks/role-offers";
import { Popover } from "@/components/ui/popover";
import { useCluster } from "@/components/ui/session-context";

interface Props extends ComponentProps<typeof Button> {
  /**
   * The action that the user's roles must allow for this write, such as "editConsumerGroup". Leave it out if opening
   * the page already needs the same action.
   */
  needs?: string;
  /**
   * The actions that the user's roles allow on the resource to be changed. The default is the actions allowed on the
   * cluster and on its schema registry.
   */
  held?: string[];
}

/**
 * A button that starts a write. If the user's roles do not allow the write, or the cluster is read-only, the button is
 * shown as locked, and a click on it explains why.
 */
export function WriteButton({ needs, held, children, ...props }: Props): ReactNode {
  const cluster = useCluster();
  const lacks = needs && !(held ?? [...(cluster?.actions ?? []), ...(cluster?.registryActions ?? [])]).includes(needs);
  if (!lacks && !cluster?.readOnly) return <Button {...props}>{children}</Button>;

  const reason = lacks ? `Needs ${needs}` : "This cluster is read-only";
  const isIcon = props.size === "icon";
  const trigger = (
    <Button
      variant="ghost"
      size={props.size}
      aria-label={props["aria-label"] && `${props["aria-label"]} (${reason})`}
      title={props.title ? `${props.title}: ${reason}` : reason}
      // An icon-only button keeps its icon and is dimmed, since a lock alone would not say what it does. Other buttons
      // swap their icon for the lock.
      className={isIcon ? "opacity-45" : "[&>svg:not(:first-child)]:hidden"}
    >
      {!isIcon && <Lock />}
      {children}
      <span className="sr-only">({reason})</span>
    </Button>
  );
  return (
    <Popover label={reason} trigger={trigger}>
      {lacks ? (
        <LockAdvice action={needs} />
      ) : (
        <p>This cluster is read-only in Tyto’s configuration, whatever your roles.</p>
      )}
    </Popover>
  );
}
