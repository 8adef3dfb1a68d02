import { Dialog } from "radix-ui";
import type { ReactNode } from "react";
import { formatBytes } from "@/components/format";
import { routes } from "@/components/routes";
import { Link } from "@/components/ui/link";
import { Locked } from "@/components/ui/values";
import { Facts } from "@/components/write/facts";
import type { Published } from "@/lib/console/shapes/records";

function describe(payload: Published["key"], absent: string): string {
  if (!payload) return absent;
  return formatBytes(payload.size) + (payload.schemaId === undefined ? "" : `, with schema ${payload.schemaId}`);
}

export function PublishedFacts({ cluster, record }: { cluster: string; record: Published }): ReactNode {
  const { topic, partition, offset, key, value, headers } = record;
  return (
    <Facts
      facts={{
        Topic: topic,
        Partition: partition ?? <Locked action="viewPartitions" />,
        Offset:
          offset && partition !== null ? (
            <Dialog.Close asChild>
              <Link href={routes.record(cluster, topic, { partition, offset })} className="link">
                Open the message at {offset}
              </Link>
            </Dialog.Close>
          ) : undefined,
        Key: describe(key, "None"),
        Value: describe(value, "None: a tombstone"),
        Headers: headers || "None",
      }}
    />
  );
}
