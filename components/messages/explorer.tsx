"use client";

import { ListFilter } from "lucide-react";
import { type ReactNode, useRef, useState } from "react";
import type { RequestFailure } from "@/components/api/failure";
import { routes } from "@/components/routes";
import { Button } from "@/components/ui/button";
import { Toolbar } from "@/components/ui/page/toolbar";
import { AutoRefresh } from "@/components/ui/refresh/auto-refresh";
import { useInBrowser } from "@/components/ui/use-browser";
import { Locked } from "@/components/ui/values";
import type { RuleView } from "@/lib/operations/common/record-rules";
import { columnsOf } from "./columns";
import { ExportMenu } from "./export-menu";
import { withCondition } from "./fields";
import { FilterBar } from "./filter/filter-bar";
import { useConsent } from "./filter/use-consent";
import { Inspector } from "./inspector/inspector";
import { SidePanel } from "./inspector/side-panel";
import { MaskedFields } from "./masked-fields";
import { PartOfTopic } from "./part-of-topic";
import { PartitionPicker } from "./partition-picker";
import { ReadAgain } from "./read-again";
import { ReadOptionsMenu } from "./read-options";
import { RecordList } from "./record-list";
import { BlockedSearch } from "./search/blocked-search";
import { NoRecords } from "./search/no-records";
import { SearchFooter } from "./search/search-footer";
import { SearchNotices } from "./search/search-notices";
import { exportRequest, searchRequest } from "./search/search-requests";
import { isRunning } from "./search/search-state";
import { StoppedShort } from "./search/stopped-short";
import { useSearch } from "./search/use-search";
import { StartPicker } from "./start-picker";
import { TextSearchBox } from "./text-search";
import { useView } from "./view-state";

interface Props {
  cluster: string;
  topic: string;
  /** The topic's partition numbers. Null if the user's roles hide them. */
  partitions: number[] | null;
  /** The actions that the user's roles allow on the topic. */
  actions: string[];
  maskedFields: string[];
  /** Set if the user may read only the records that one of these rules admits. */
  recordRules?: RuleView[];
}

export function Explorer({ cluster, topic, partitions, actions, maskedFields, recordRules }: Props): ReactNode {
  const hasRules = recordRules !== undefined;
  const mayFilter = actions.includes("useSearchFilter");
  const { view, change, select, toggleColumn } = useView();
  const { agreed, agree } = useConsent(routes.topic(cluster, topic), view.filter);
  // Do not start the search if the URL refers to a value that only another browser tab has. A search with a JavaScript
  // filter also needs the user to be allowed to run filters, and to have agreed to run this filter.
  const blocked = view.incomplete || (view.filter !== "" && !(agreed && mayFilter));
  const [search, controls] = useSearch(
    useInBrowser() && !blocked ? searchRequest({ cluster, topic }, view) : undefined,
  );
  const [editing, setEditing] = useState(false);
  const [exportFailure, setExportFailure] = useState<RequestFailure>();
  const filterButton = useRef<HTMLButtonElement>(null);
  const list = useRef<HTMLDivElement>(null);
  const { records } = search;
  const { record: id } = view;
  const live = view.from === "live";
  const showsFilter = !blocked && (editing || view.filter !== "");
  const selected = id
    ? records.findIndex(({ partition, offset }) => partition === id.partition && offset === id.offset)
    : -1;

  function runFilter(filter: string): void {
    agree(filter);
    if (filter === view.filter && !view.page) controls.restart();
    else change({ filter });
  }
  function closeFilter(): void {
    setEditing(false);
    filterButton.current?.focus();
    if (view.filter) change({ filter: null });
  }
  const focusList = (): void => list.current?.focus({ preventScroll: true });
  function closeInspector(): void {
    select(null);
    focusList();
  }
  const filterOn = (condition: string): void => runFilter(withCondition(agreed ? view.filter : "", condition));

  return (
    <>
      {/* Do not refresh the page during a search or a live tail. Both report a Kafka outage and retry by
          themselves, whereas a page refresh during an outage would replace the results with an error page. */}
      {(blocked || !(live || isRunning(search))) && <AutoRefresh />}
      <ReadAgain finishedAt={search.finishedAt} onClick={controls.restart} />
      <Toolbar>
        <StartPicker view={view} change={change} />
        <PartitionPicker
          all={partitions}
          chosen={view.partitions}
          onChange={(chosen) => change({ partitions: chosen })}
        />
        <TextSearchBox view={view} change={change} onLeave={focusList} />
        <Button
          ref={filterButton}
          aria-expanded={showsFilter}
          disabled={blocked}
          className="font-normal aria-expanded:bg-accent-soft aria-expanded:text-accent"
          onClick={() => setEditing(!showsFilter)}
        >
          <ListFilter /> <span className="max-sm:sr-only">Filter</span>{" "}
          {!mayFilter && <Locked action="useSearchFilter" />}
        </Button>
        <div className="flex">
          <ReadOptionsMenu view={view} change={change} mayChooseFormats={!hasRules} />
          <ExportMenu
            requestFor={(format) => exportRequest({ cluster, topic }, view, format)}
            disabled={blocked || live}
            onRefusal={setExportFailure}
          />
        </div>
      </Toolbar>
      {showsFilter && (
        <FilterBar filter={view.filter} allowed={mayFilter} records={records} onRun={runFilter} onClose={closeFilter} />
      )}
      <PartOfTopic rules={recordRules} />
      <MaskedFields fields={maskedFields} />
      <SearchNotices search={search} exportFailure={exportFailure} />
      <StoppedShort end={search.end} onReadToEnd={() => change({ readToEnd: "true" })} />
      <div className="flex min-h-64 flex-1 border-t">
        <div className="@container flex min-w-0 flex-1 flex-col">
          {blocked && (
            <BlockedSearch view={view} mayFilter={mayFilter} change={change} onAgree={() => agree(view.filter)} />
          )}
          {!blocked && records.length > 0 && (
            <RecordList
              scroller={list}
              records={records}
              columns={columnsOf(view, toggleColumn)}
              prepended={live ? records.length + search.discarded : 0}
              selected={selected}
              onSelect={select}
            />
          )}
          {!blocked && records.length === 0 && (
            <NoRecords search={search} view={view} change={change} restart={controls.restart} hasRules={hasRules} />
          )}
          {!blocked && <SearchFooter search={search} controls={controls} view={view} change={change} />}
        </div>
        {id && (
          <SidePanel label="Message">
            <Inspector
              {...{ cluster, topic, id, view, change }}
              listed={records[selected]}
              masked={maskedFields.length > 0}
              held={actions}
              actions={{ columns: view.columns, toggleColumn, filterOn: mayFilter ? filterOn : undefined }}
              onClose={closeInspector}
            />
          </SidePanel>
        )}
      </div>
    </>
  );
}
