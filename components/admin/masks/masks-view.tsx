"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { apiRequest } from "@/components/api/request";
import { useAnswer } from "@/components/api/use-answer";
import { formatCount, plural } from "@/components/format";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Select } from "@/components/ui/form/input";
import { FailureNotice, Warnings } from "@/components/ui/notice";
import { EmptyState } from "@/components/ui/page/empty-state";
import { Stat, Stats } from "@/components/ui/page/stats";
import { Toolbar, ToolbarNote } from "@/components/ui/page/toolbar";
import { PendingBar } from "@/components/ui/pending-bar";
import { SearchBox } from "@/components/ui/query/search-box";
import { useQuery } from "@/components/ui/query/use-query";
import type { MaskCheck, MaskList } from "@/lib/operations/admin/masks.schemas";
import { ExposureTable } from "./exposure-table";
import { isDead, MaskTable } from "./mask-table";

/** Each sample reads many topics and is audited, so wait until the user has finished typing. */
const TYPING_PAUSE_MS = 600;

export function MasksView({ list, clusters }: { list: MaskList; clusters: string[] }): ReactNode {
  const router = useRouter();
  const { query, addressWith } = useQuery();
  const [round, setRound] = useState(0);
  const search = query.get("search") ?? "";
  return (
    <>
      <Toolbar>
        <SearchBox label="Topics to sample" />
        {clusters.length > 1 && (
          <Select
            aria-label="Cluster"
            value={list.cluster}
            onChange={({ target }) => router.push(addressWith({ cluster: target.value }))}
          >
            {clusters.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </Select>
        )}
        <ToolbarNote>
          Reads the newest records of the topics that you may read unmasked, and shows no values.
        </ToolbarNote>
        <Button onClick={() => setRound(round + 1)}>Sample again</Button>
      </Toolbar>
      {/* A new key takes a new sample, so the findings are never those of other masks or topics. */}
      <Findings key={JSON.stringify([list, search, round])} list={list} search={search} />
    </>
  );
}

function Findings({ list, search }: { list: MaskList; search: string }): ReactNode {
  const request = apiRequest("checkMasks", { cluster: list.cluster, search });
  const { answer: check, failure, loading } = useAnswer(request, { debounceMs: search ? TYPING_PAUSE_MS : 0 });
  const masks = check?.masks ?? list.items;
  if (masks.length === 0 && check?.sampled.topics === 0 && check.warnings.length === 0) {
    return (
      <EmptyState title="No masks on this cluster">
        A mask hides fields of records from everyone who lacks viewUnmasked. Write masks under{" "}
        <code className="text-xs text-ink">masks:</code> in a roles file.
      </EmptyState>
    );
  }
  return (
    <div className="flex min-h-0 flex-1 flex-col overflow-y-auto border-t">
      {loading && <PendingBar />}
      <Stats>
        <Stat label="Masks">{formatCount(masks.length)}</Stat>
        {loading && <Stat label="Sample">Reading…</Stat>}
        {check && <Counts check={check} />}
      </Stats>
      {failure && (
        <div className="px-gutter pb-3">
          <FailureNotice failure={failure} />
        </div>
      )}
      {check && <Warnings warnings={[...gapsIn(check), ...check.warnings]} />}
      {check && <ExposureTable check={check} />}
      {masks.length > 0 && <MaskTable masks={masks} />}
    </div>
  );
}

function Counts({ check: { masks, exposures, sampled } }: { check: MaskCheck }): ReactNode {
  const flagged = (count: number): ReactNode => (count === 0 ? 0 : <Badge tone="warn">{formatCount(count)}</Badge>);
  return (
    <>
      <Stat label="Sample">
        {plural(sampled.records, "record")} in {plural(sampled.topics, "topic")}
      </Stat>
      <Stat label="Topics that show a masked name">{flagged(exposures.length)}</Stat>
      <Stat label="Paths that match nothing">
        {flagged(masks.flatMap(({ states }) => states).filter(isDead).length)}
      </Stat>
    </>
  );
}

function gapsIn({ skipped: { forbidden, overLimit, records } }: MaskCheck): string[] {
  return [
    forbidden > 0 && `Left out ${plural(forbidden, "topic")} that you may not read in full and unmasked.`,
    overLimit > 0 && `Left out ${plural(overLimit, "topic")} past the limits of one sample. Search to choose which.`,
    records > 0 && `Left out ${plural(records, "large or damaged record")}.`,
  ].filter((gap) => gap !== false);
}
