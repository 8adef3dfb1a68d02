import { useEffect, useState } from "react";
import type { RecordLine, SearchLine } from "@/lib/console/shapes/messages";
import { CONNECTION_LOST, type Failure, failureOf, readLines } from "./request";

const RETRY_AFTER_MS = 2000;

export interface Search {
  records: RecordLine[];
  progress?: Extract<SearchLine, { type: "progress" }>;
  end?: Extract<SearchLine, { type: "end" }>;
  failure?: Failure;
  finishedAt?: number;
}

const STARTED: Search = { records: [] };

function withLines(search: Search, lines: SearchLine[]): Search {
  const next = { ...search, records: search.records.concat(lines.filter((line) => line.type === "record")) };
  for (const line of lines) {
    if (line.type === "progress") next.progress = line;
    if (line.type === "end") Object.assign(next, { end: line, finishedAt: Date.now() });
  }
  return next;
}

async function run(url: string, body: string, signal: AbortSignal, report: (search: Search) => void): Promise<void> {
  let search = STARTED;
  try {
    const response = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body,
      signal,
    });
    if (!response.ok || !response.body) return report({ ...search, failure: await failureOf(response) });
    for await (const lines of readLines<SearchLine>(response.body)) report((search = withLines(search, lines)));
  } catch {
    // Reported below, like a stream that stops without its last line.
  }
  if (!search.end && !signal.aborted) report({ ...search, failure: CONNECTION_LOST });
}

/** Streams a search. Another body, or leaving the page, stops it. While Kafka is unreachable it tries again. */
export function useSearch(url: string, body: string): { search: Search; restart: () => void } {
  const [attempt, setAttempt] = useState(0);
  const [latest, setLatest] = useState({ key: "", search: STARTED });
  const key = `${attempt} ${url} ${body}`;

  useEffect(() => {
    const controller = new AbortController();
    let retry: number | undefined;
    const start = (): void =>
      void run(url, body, controller.signal, (search) => {
        if (controller.signal.aborted) return;
        setLatest({ key, search });
        if (search.failure?.code === "kafka-unreachable") retry = window.setTimeout(start, RETRY_AFTER_MS);
      });
    start();
    return () => {
      controller.abort();
      clearTimeout(retry);
    };
  }, [key, url, body]);

  return { search: latest.key === key ? latest.search : STARTED, restart: () => setAttempt(attempt + 1) };
}
