import { withBasePath } from "@/components/routes";

const ROW_LINK = "[data-row-link]";
const CONTROLS = "a, button, summary, input, select, textarea, label, details";

/**
 * Moves the focus to the next or previous table row. The focus goes to the row's main link if it has one, otherwise to
 * its first link or button, and otherwise to the row itself.
 */
export function stepThroughRows(step: 1 | -1): void {
  const rows = [...document.querySelectorAll<HTMLElement>("main [data-row]")];
  const at = rows.findIndex((row) => row.contains(document.activeElement));
  const row = rows[at < 0 ? 0 : at + step];
  // Skip text fields on purpose. The keys j and k move between rows, and a focused field would take them as typed text.
  (row?.querySelector<HTMLElement>(ROW_LINK) ?? row?.querySelector<HTMLElement>("a, button, summary") ?? row)?.focus();
}

/**
 * Makes a click anywhere in a table row open the row's main link (its `RowLink`). Clicks on a control, such as a
 * button, and clicks with a modifier key held are left alone.
 */
export function followRow({ target, metaKey, ctrlKey, shiftKey, altKey }: MouseEvent): void {
  if (metaKey || ctrlKey || shiftKey || altKey || !(target instanceof Element) || target.closest(CONTROLS)) return;
  // Ignore a click that ends a text selection.
  if (getSelection()?.isCollapsed === false) return;
  target.closest("[data-row]")?.querySelector<HTMLElement>(ROW_LINK)?.click();
}

/**
 * If this is a plain click on a row's main link, returns the address to give to the router. Other clicks, such as one
 * that opens a new tab, are left to the browser.
 */
export function clickedRowAddress(event: MouseEvent): string | undefined {
  const { target, button, defaultPrevented, metaKey, ctrlKey, shiftKey, altKey } = event;
  if (defaultPrevented || button !== 0 || metaKey || ctrlKey || shiftKey || altKey) return undefined;
  const href = target instanceof Element ? target.closest(ROW_LINK)?.getAttribute("href") : undefined;
  return href?.slice(withBasePath("").length);
}
