import type { ReactNode } from "react";
import { Warnings } from "@/components/ui/notice";
import { HeaderCorner } from "@/components/ui/page/header-corner";
import { RefreshButton } from "./refresh-button";
import { RefreshedAge } from "./refreshed-age";

// The data's age is computed on the server, because the browser's clock may be wrong. The same server clock gave the
// time at which the data was read (`asOf`).
const secondsSince = (time: number): number => Math.max(0, Math.round((Date.now() - time) / 1000));

interface Props {
  cluster: string;
  of: { asOf: number; warnings: string[] };
}

/**
 * For pages that show Kafka's data. It keeps the page fresh, shows the data's age and a refresh button in
 * the page header, and lists any warnings.
 */
export function FreshnessNotice({ cluster, of: { asOf, warnings } }: Props): ReactNode {
  const age = secondsSince(asOf);
  return (
    <>
      <HeaderCorner>
        <RefreshedAge key={`${asOf} ${age}`} seconds={age} />
        <RefreshButton cluster={cluster} />
      </HeaderCorner>
      <Warnings warnings={warnings} />
    </>
  );
}
