import { csvLine } from "@/lib/text/csv";
import type { Row } from "./row";
import type { SearchEvent } from "./search";

const CHUNK_CHARACTERS = 64 * 1024;

function isoTime(timestamp: number): string {
  const time = new Date(timestamp);
  return timestamp < 0 || Number.isNaN(time.getTime()) ? "" : time.toISOString();
}

/** The format columns keep null, zero bytes and the text `null` apart. */
const CSV_COLUMNS: Record<string, (row: Row) => string | number | null | undefined> = {
  partition: ({ partition }) => partition,
  offset: ({ offset }) => offset,
  timestamp: ({ timestamp }) => isoTime(timestamp),
  key: ({ key }) => key.text,
  value: ({ value }) => value.text,
  headers: ({ headers }) => JSON.stringify(headers.map(({ name, value }) => [name, value.text])),
  keyFormat: ({ key }) => key.format,
  valueFormat: ({ value }) => value.format,
  transaction: ({ transaction }) => transaction,
  error: ({ error, key, value }) => error ?? value.error ?? key.error,
};

export const EXPORT_FORMATS = {
  jsonl: { mediaType: "application/x-ndjson", head: "", line: (row: Row): string => `${JSON.stringify(row)}\n` },
  csv: {
    mediaType: "text/csv",
    // Without the mark, Excel reads UTF-8 as a legacy code page.
    head: `\ufeff${csvLine(Object.keys(CSV_COLUMNS))}`,
    line: (row: Row): string => csvLine(Object.values(CSV_COLUMNS).map((cell) => cell(row))),
  },
};

/** Throws if the search ends badly, which breaks the download: a short file must not pass for a whole one. */
export async function* exportText(
  events: AsyncIterable<SearchEvent>,
  format: keyof typeof EXPORT_FORMATS,
): AsyncGenerator<string> {
  const { head, line } = EXPORT_FORMATS[format];
  let chunk = head;
  for await (const event of events) {
    if (event.type === "end" && (event.reason === "error" || event.warnings.length > 0)) {
      throw new Error(`The export is incomplete. ${event.message ?? event.warnings.join(" ")}`);
    }
    if (event.type === "record") chunk += line(event);
    if (chunk.length < (event.type === "record" ? CHUNK_CHARACTERS : 1)) continue;
    yield chunk;
    chunk = "";
  }
}
