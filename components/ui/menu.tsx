"use client";

import { Check } from "lucide-react";
import { DropdownMenu } from "radix-ui";
import type { ReactNode } from "react";

export function Menu({ trigger, children }: { trigger: ReactNode; children: ReactNode }): ReactNode {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>{trigger}</DropdownMenu.Trigger>
      <DropdownMenu.Content
        align="start"
        sideOffset={4}
        className="z-40 max-h-80 min-w-(--radix-dropdown-menu-trigger-width) overflow-y-auto rounded-lg border border-line-strong bg-raised p-1 shadow-popover outline-none"
      >
        {children}
      </DropdownMenu.Content>
    </DropdownMenu.Root>
  );
}

interface ChoiceProps {
  checked: boolean;
  onSelect: () => void;
  /** Leaves the menu open, for choosing several. */
  keepOpen?: boolean;
  children: ReactNode;
}

export function MenuChoice({ checked, onSelect, keepOpen, children }: ChoiceProps): ReactNode {
  return (
    <DropdownMenu.CheckboxItem
      checked={checked}
      onSelect={(event) => {
        if (keepOpen) event.preventDefault();
        onSelect();
      }}
      className="flex h-7 cursor-pointer items-center justify-between gap-4 rounded px-2 outline-none data-highlighted:bg-active"
    >
      {children}
      <Check className={checked ? "text-accent" : "invisible"} />
    </DropdownMenu.CheckboxItem>
  );
}
