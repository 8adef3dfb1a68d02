"use client";

import type { ReactNode } from "react";
import { api } from "@/components/routes";
import { Inspector } from "./inspector";
import { MessagesToolbar } from "./messages-toolbar";
import { NoRecords } from "./no-records";
import { ReadAgain } from "./read-again";
import { RecordList } from "./record-list";
import { SearchFooter } from "./search-footer";
import { SearchNotices } from "./search-notices";
import { SidePanel } from "./side-panel";
import { useSearch } from "./use-search";
import { recordKey, searchBodyOf, useView } from "./view-state";

interface Props {
  cluster: string;
  topic: string;
  /** Null when the user's roles hide them. */
  partitions: number[] | null;
}

export function Explorer({ cluster, topic, partitions }: Props): ReactNode {
  const { view, change, select } = useView();
  const { search, restart } = useSearch(api.search(cluster, topic), searchBodyOf(view));
  const { records } = search;
  const { record: id } = view;
  const selected = id
    ? records.findIndex(({ partition, offset }) => partition === id.partition && offset === id.offset)
    : -1;
  return (
    <>
      <ReadAgain finishedAt={search.finishedAt} onClick={restart} />
      <MessagesToolbar view={view} change={change} partitions={partitions} />
      <SearchNotices search={search} />
      <div className="flex min-h-64 flex-1 border-t">
        <div className="@container flex min-w-0 flex-1 flex-col">
          {records.length > 0 ? (
            <RecordList records={records} selected={selected} onSelect={select} />
          ) : (
            <NoRecords search={search} view={view} change={change} restart={restart} />
          )}
          <SearchFooter search={search} view={view} change={change} />
        </div>
        {id && (
          <SidePanel label="Message">
            <Inspector
              id={id}
              fileName={`${topic}-${recordKey(id)}`}
              url={api.record(cluster, topic, {
                partition: String(id.partition),
                offset: id.offset,
                uncommitted: String(view.uncommitted),
              })}
              listed={records[selected]}
              onClose={() => select(null)}
            />
          </SidePanel>
        )}
      </div>
    </>
  );
}
