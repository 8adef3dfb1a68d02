const ROW_LINK = "[data-row-link]";
const CONTROLS = "a, button, summary, input, select, textarea, label, details";

/** Moves the focus to the next or previous row of the page's tables: to its link or first control, if it has one. */
export function stepThroughRows(step: 1 | -1): void {
  const rows = [...document.querySelectorAll<HTMLElement>("main [data-row]")];
  const at = rows.findIndex((row) => row.contains(document.activeElement));
  const row = rows[at < 0 ? 0 : at + step];
  // In a field, the next j would be typed.
  (row?.querySelector<HTMLElement>(ROW_LINK) ?? row?.querySelector<HTMLElement>("a, button, summary") ?? row)?.focus();
}

/** A plain click anywhere in a row follows the link that the row stands for. */
export function followRow({ target, metaKey, ctrlKey, shiftKey, altKey }: MouseEvent): void {
  if (metaKey || ctrlKey || shiftKey || altKey || !(target instanceof Element) || target.closest(CONTROLS)) return;
  // A drag that selects text is not a click.
  if (getSelection()?.isCollapsed === false) return;
  target.closest("[data-row]")?.querySelector<HTMLElement>(ROW_LINK)?.click();
}
