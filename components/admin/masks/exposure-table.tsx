import type { ReactNode } from "react";
import { formatCount } from "@/components/format";
import { routes } from "@/components/routes";
import { Link } from "@/components/ui/link";
import { Section } from "@/components/ui/page/section";
import { Table, Td, Th, Tr } from "@/components/ui/table/table";
import type { MaskCheck } from "@/lib/operations/admin/masks.schemas";

export function ExposureTable({ check: { cluster, exposures, sampled } }: { check: MaskCheck }): ReactNode {
  const title = "Masked names that appear unmasked";
  if (exposures.length === 0) {
    return (
      <Section title={title}>
        <p className="px-gutter text-muted">{sampled.records > 0 ? "None in the sample." : "No record was sampled."}</p>
      </Section>
    );
  }
  const head = (
    <>
      <Th className="w-1/3">Topic</Th>
      <Th>Paths that would hide them</Th>
      <Th className="w-0">Masks on the topic</Th>
      <Th numeric className="w-0">
        Records
      </Th>
    </>
  );
  return (
    <Section title={title}>
      <Table stacked label={title} head={head}>
        {exposures.map(({ topic, paths, records, sampledRecords, hasMask }) => (
          <Tr key={topic} className="align-top">
            <Td wrap>
              <Link href={routes.topic(cluster, topic)} className="link font-medium wrap-anywhere">
                {topic}
              </Link>
            </Td>
            <Td wrap>
              <code className="text-xs wrap-anywhere">{paths.join(", ")}</code>
            </Td>
            <Td wrap data-label="Masks" className="whitespace-nowrap text-muted">
              {hasMask ? "Incomplete" : "None"}
            </Td>
            <Td wrap numeric data-label="Records" className="whitespace-nowrap">
              {formatCount(records)} of {formatCount(sampledRecords)}
            </Td>
          </Tr>
        ))}
      </Table>
    </Section>
  );
}
