import { type ByteReader, costOfName } from "@/lib/serde/byte-reader";
import { uuidText } from "@/lib/serde/plain";
import type { Read } from "@/lib/serde/tree";

const MAX_DECIMAL_BYTES = 128;
const MAX_DECIMAL_SCALE = 300;

/** Reads `bytes` or `fixed`. As Avro lays down, a logical type that does not fit is ignored. */
export function bytesReader(
  { logicalType, scale = 0 }: Record<string, unknown>,
  readLength: (reader: ByteReader) => number,
): Read {
  const decimals = Number(scale);
  const isDecimal =
    logicalType === "decimal" && Number.isInteger(decimals) && decimals >= 0 && decimals <= MAX_DECIMAL_SCALE;
  return (reader) => {
    const length = readLength(reader);
    if (logicalType === "uuid" && length === 16) return uuidText(reader.slice(length));
    if (!isDecimal || length === 0 || length > MAX_DECIMAL_BYTES) return reader.base64(length);
    const text = decimalText(reader.slice(length), decimals);
    reader.spend(costOfName(text) - 1);
    return text;
  };
}

function decimalText(bytes: Buffer, scale: number): string {
  const unscaled = BigInt.asIntN(bytes.length * 8, BigInt(`0x${bytes.toString("hex")}`));
  if (scale === 0) return String(unscaled);
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}
