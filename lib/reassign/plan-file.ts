import { z } from "zod";
import { decodeText } from "@/lib/text/decode";
import type { Assignment } from "./assignment";

export const MAX_PARTITIONS = 20_000;
export const MAX_BROKERS = 300;

const wholeNumber = z
  .number("must be a whole number")
  .int("must be a whole number")
  .min(0, "must not be negative")
  .max(2 ** 31 - 1, "is too large");

export const topicName = z.string("must be a topic's name").min(1, "must be a topic's name").max(255);
export const partitionFields = { topic: topicName, partition: wholeNumber };
export const brokerIds = z
  .array(wholeNumber, "must be a list of broker ids")
  .min(1, "must name at least one broker")
  .max(MAX_BROKERS)
  .refine((ids) => new Set(ids).size === ids.length, "names a broker twice");

/** One partition in the JSON of `kafka-reassign-partitions`. */
export const entryFields = {
  ...partitionFields,
  replicas: brokerIds,
  log_dirs: z
    .array(z.string().regex(/^any$/i, 'must be "any": Tyto does not choose folders on a broker'))
    .max(MAX_BROKERS)
    .optional(),
};
export const versionField = z.literal(1, "must be 1").optional();
export const TOO_MANY = `a plan holds at most ${MAX_PARTITIONS.toLocaleString("en-US")} partitions`;

const fileSchema = z.strictObject({
  version: versionField,
  partitions: z.array(z.strictObject(entryFields), "must be a list of partitions").max(MAX_PARTITIONS, TOO_MANY),
});

export type Imported = { partitions: Assignment[]; error?: undefined } | { error: string };

export function importPlan(bytes: Uint8Array): Imported {
  let json: unknown;
  try {
    const text = decodeText(bytes).trim();
    if (text.startsWith("Current partition replica assignment")) {
      return {
        error: "This is the tool's whole output, which holds two plans. Save only the JSON of the one you want.",
      };
    }
    json = JSON.parse(text, lowerCaseKeys);
  } catch (error) {
    return { error: `The file cannot be read as JSON: ${(error as Error).message}.` };
  }
  const parsed = fileSchema.safeParse(json);
  if (parsed.success) return { partitions: parsed.data.partitions.map(bare) };
  const causes = parsed.error.issues.slice(0, 3).map(({ path, message }) => `${z.core.toDotPath(path)} ${message}`);
  return { error: `This is not a plan of kafka-reassign-partitions: ${causes.join("; ").trim()}.` };
}

/** One partition a line, so that plans are easy to edit and to compare. */
export function exportPlan(partitions: readonly Assignment[]): string {
  const lines = partitions.map(
    (each) => `\n  ${JSON.stringify({ ...bare(each), log_dirs: each.replicas.map(() => "any") })}`,
  );
  return `{"version":1,"partitions":[${lines.join(",")}\n]}\n`;
}

function bare({ topic, partition, replicas }: Assignment): Assignment {
  return { topic, partition, replicas };
}

function lowerCaseKeys(_key: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const entries = Object.entries(value).map(([key, each]): [string, unknown] => [key.toLowerCase(), each]);
  const lowered = Object.fromEntries(entries);
  if (Object.keys(lowered).length < entries.length) throw new Error("a key is given twice, in different letter case");
  return lowered;
}
