import { type QueryChanges, useQuery } from "@/components/ui/use-query";

const STARTS = ["newest", "oldest", "offset", "time"] as const;
const DEFAULT_LIMIT = 50;

export type Start = (typeof STARTS)[number];

export interface RecordId {
  partition: number;
  offset: string;
}

/** All that the explorer shows, as its address holds it. */
export interface View {
  from: Start;
  offset: string;
  /** Epoch milliseconds. */
  time: number;
  /** Comma-separated; empty for all. */
  partitions: string;
  uncommitted: boolean;
  limit: number;
  cursor: string | null;
  record: RecordId | null;
}

export type ChangeView = (changes: QueryChanges) => void;

export const recordKey = ({ partition, offset }: RecordId): string => `${partition}-${offset}`;

function viewOf(query: URLSearchParams): View {
  const [, partition, offset] = /^(\d+)-(\d+)$/.exec(query.get("record") ?? "") ?? [];
  return {
    from: STARTS.find((start) => start === query.get("from")) ?? "newest",
    offset: query.get("offset") ?? "0",
    time: Number(query.get("time")),
    partitions: query.get("partitions") ?? "",
    uncommitted: query.get("uncommitted") === "true",
    limit: Number(query.get("limit") ?? DEFAULT_LIMIT),
    cursor: query.get("cursor"),
    record: offset ? { partition: Number(partition), offset } : null,
  };
}

/** Values from a hand-edited address go to the server as they are, which says what is wrong with them. */
export function searchBodyOf({ from, offset, time, partitions, uncommitted, limit, cursor }: View): string {
  return JSON.stringify({
    from: from === "offset" ? { offset } : from === "time" ? { timestamp: time } : from,
    limit,
    partitions: partitions ? partitions.split(",").map(Number) : undefined,
    uncommitted,
    cursor: cursor ?? undefined,
  });
}

interface ViewState {
  view: View;
  /** Starts another read, which the browser's Back undoes. */
  change: ChangeView;
  select: (record: RecordId | null) => void;
}

/** Writes through the History API, so that the server has no page to render for a change. */
export function useView(): ViewState {
  const { query, addressWith } = useQuery();
  return {
    view: viewOf(query),
    change: (changes) => history.pushState(null, "", addressWith({ cursor: null, record: null, ...changes })),
    select: (record) => history.replaceState(null, "", addressWith({ record: record && recordKey(record) })),
  };
}
