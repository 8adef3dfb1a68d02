import type { Header } from "@/lib/kafka/log/records";
import type { TransactionState } from "@/lib/kafka/log/transactions";
import { describePayload, type Payload } from "@/lib/serde/payload";

const PREVIEW_CHARACTERS = 16_384;
const HEADER_PREVIEW_CHARACTERS = 1024;

/** A record as it leaves the server. */
export interface Row {
  type: "record";
  partition: number;
  offset: string;
  timestamp: number;
  key: Payload;
  value: Payload;
  headers: { name: string; value: Payload }[];
  compression: string;
  transaction?: TransactionState;
  error?: string;
}

/** `preview` cuts long payloads; `raw` gives all of each, and its bytes too. */
export type Detail = "preview" | "raw";

export function describeContent(
  record: { key: Buffer | null; value: Buffer | null; headers: Header[] },
  detail: Detail,
): Pick<Row, "key" | "value" | "headers"> {
  const describe = (bytes: Buffer | null, previewCharacters: number): Payload =>
    detail === "preview"
      ? describePayload(bytes, previewCharacters)
      : { ...describePayload(bytes, Infinity), ...(bytes && { base64: bytes.toString("base64") }) };
  return {
    key: describe(record.key, PREVIEW_CHARACTERS),
    value: describe(record.value, PREVIEW_CHARACTERS),
    headers: record.headers.map(({ name, value }) => ({ name, value: describe(value, HEADER_PREVIEW_CHARACTERS) })),
  };
}

export function charactersIn({ key, value, headers }: Row): number {
  const ofHeaders = headers.reduce((sum, header) => sum + header.name.length + (header.value.text?.length ?? 0), 0);
  return (key.text?.length ?? 0) + (value.text?.length ?? 0) + ofHeaders;
}
