import { useEffect, useState } from "react";
import type { RecordLine } from "@/lib/console/shapes/messages";
import { CONNECTION_LOST, type Failure, failureOf } from "./request";

interface Answer {
  record?: RecordLine;
  failure?: Failure;
}

async function fetchRecord(url: string, signal: AbortSignal): Promise<Answer> {
  try {
    const response = await fetch(url, { signal });
    return response.ok ? { record: (await response.json()) as RecordLine } : { failure: await failureOf(response) };
  } catch {
    return { failure: CONNECTION_LOST };
  }
}

/** Fetches a record uncut, with its raw bytes: when `load` is called, or at once if it is `needed`. */
export function useWholeRecord(url: string, needed: boolean): Answer & { loading: boolean; load: () => void } {
  const [asked, setAsked] = useState({ url: "", times: 0 });
  const [latest, setLatest] = useState<{ key: string; answer: Answer }>();
  const wanted = needed || asked.url === url;
  const key = `${asked.times} ${url}`;

  useEffect(() => {
    if (!wanted) return;
    const controller = new AbortController();
    void fetchRecord(url, controller.signal).then((answer) => {
      if (!controller.signal.aborted) setLatest({ key, answer });
    });
    return () => controller.abort();
  }, [key, url, wanted]);

  const answer = latest?.key === key ? latest.answer : undefined;
  return { ...answer, loading: wanted && !answer, load: () => setAsked({ url, times: asked.times + 1 }) };
}
