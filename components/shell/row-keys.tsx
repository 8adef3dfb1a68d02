"use client";

import { useHotkeys } from "@/components/ui/use-hotkeys";

function moveFocus(step: number): void {
  const links = [...document.querySelectorAll<HTMLElement>("[data-row-link]")];
  const at = links.findIndex((link) => link === document.activeElement);
  links[at < 0 ? 0 : at + step]?.focus();
}

/** j and k walk the rows of whichever table the page shows. */
export function RowKeys(): null {
  useHotkeys({ j: () => moveFocus(1), k: () => moveFocus(-1) });
  return null;
}
