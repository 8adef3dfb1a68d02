import { Dialog } from "radix-ui";
import type { ReactNode } from "react";
import { formatBytes } from "@/components/format";
import { fieldPath } from "@/components/payloads/json-lines";
import { routes } from "@/components/routes";
import { Link } from "@/components/ui/link";
import { AskableLock } from "@/components/ui/locks/askable-lock";
import { Facts } from "@/components/write/facts";
import type { Published } from "@/lib/operations/records/publish.schemas";
import { type Draft, FORMATS } from "./draft";

const MAX_SHOWN_CHARACTERS = 300;

function describe(
  part: "key" | "value",
  payload: Published["key"],
  draft: Draft | undefined,
  absent: string,
): ReactNode {
  if (!payload) return absent;
  const format = payload.schemaId === undefined ? draft && FORMATS[draft.format] : `Schema ${payload.schemaId}`;
  return (
    <>
      {format && `${format}, `}
      {formatBytes(payload.size)}
      {draft && <code className="line-clamp-3 text-xs text-muted">{draft.text.slice(0, MAX_SHOWN_CHARACTERS)}</code>}
      {payload.notes && (
        <ul
          className="mt-1 max-h-40 space-y-0.5 overflow-y-auto text-xs"
          tabIndex={0}
          aria-label={`How the ${part} is written`}
        >
          {payload.notes.map(({ path, kind, text }, index) => (
            <li key={index} className={kind === "rounded" ? "text-warn" : undefined}>
              <code>{fieldPath(part, path)}</code> {kind === "rounded" ? "is rounded to" : "is written as"}{" "}
              <code>{text}</code>
            </li>
          ))}
          {payload.omitsNotes && <li className="text-muted">There are more such fields.</li>}
        </ul>
      )}
    </>
  );
}

interface Props {
  cluster: string;
  record: Published;
  /** The key and value as the user typed them. Undefined when a record is republished. */
  drafts?: Record<"key" | "value", Draft>;
}

export function PublishedFacts({ cluster, record, drafts }: Props): ReactNode {
  const { topic, partition, offset, key, value, headers } = record;
  return (
    <Facts
      facts={{
        Topic: topic,
        Partition: partition ?? <AskableLock action="viewPartitions" name={topic} />,
        Offset:
          offset && partition !== null ? (
            <Dialog.Close asChild>
              <Link href={routes.record(cluster, topic, { partition, offset })} className="link">
                Open the message at {offset}
              </Link>
            </Dialog.Close>
          ) : undefined,
        Key: describe("key", key, drafts?.key, "None"),
        Value: describe("value", value, drafts?.value, "None: a tombstone"),
        Headers: headers || "None",
      }}
    />
  );
}
