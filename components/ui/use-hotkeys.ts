import { useEffect, useEffectEvent } from "react";

const OWNS_ITS_KEYS = "input:not([type=checkbox]), textarea, select, [contenteditable], [role=menu], [role=dialog]";

/** Single-key shortcuts, by `KeyboardEvent.key`. They rest while the user types or has a menu open. */
export function useHotkeys(handlers: Record<string, () => void>): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    const handler = handlers[event.key];
    if (!handler || event.metaKey || event.ctrlKey || event.altKey) return;
    if (event.target instanceof Element && event.target.closest(OWNS_ITS_KEYS)) return;
    event.preventDefault();
    handler();
  });
  useEffect(() => {
    document.addEventListener("keydown", onKeyDown);
    return () => document.removeEventListener("keydown", onKeyDown);
  }, []);
}
