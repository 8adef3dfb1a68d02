/** Spreadsheets run a cell that starts with one of these, also after white space and in their full-width forms. */
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;
const PLAIN_NUMBER = /^-?\d+(\.\d+)?$/;

/** One line of RFC 4180 CSV, in which no cell is a formula: one that would be gets a leading apostrophe. */
export function csvLine(cells: readonly (string | number | null | undefined)[]): string {
  const encode = (cell: string): string => {
    const safe = FORMULA.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell;
    return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  return `${cells.map((cell) => encode(String(cell ?? ""))).join()}\r\n`;
}
