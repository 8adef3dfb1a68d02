import { useEffect, useState } from "react";
import type { RecordLine } from "@/lib/console/shapes/messages";
import { CONNECTION_LOST, type Failure, failureOf } from "@/components/request";

interface Answer {
  record?: RecordLine;
  failure?: Failure;
}

async function fetchRecord(url: string, signal?: AbortSignal): Promise<Answer> {
  try {
    const response = await fetch(url, { signal });
    return response.ok ? { record: (await response.json()) as RecordLine } : { failure: await failureOf(response) };
  } catch {
    return { failure: CONNECTION_LOST };
  }
}

interface WholeRecord extends Answer {
  loading: boolean;
  load: () => Promise<RecordLine | undefined>;
}

/** Fetches a record uncut, with its raw bytes: when `load` is called, or at once if it is `needed`. */
export function useWholeRecord(url: string, needed: boolean): WholeRecord {
  const [asked, setAsked] = useState<string>();
  const [latest, setLatest] = useState<{ url: string; answer: Answer }>();
  const answer = latest?.url === url ? latest.answer : undefined;
  const missing = needed && !answer;

  useEffect(() => {
    if (!missing) return;
    const controller = new AbortController();
    void fetchRecord(url, controller.signal).then((fetched) => {
      if (!controller.signal.aborted) setLatest({ url, answer: fetched });
    });
    return () => controller.abort();
  }, [url, missing]);

  async function load(): Promise<RecordLine | undefined> {
    if (answer?.record) return answer.record;
    setAsked(url);
    const fetched = await fetchRecord(url);
    setLatest({ url, answer: fetched });
    setAsked(undefined);
    return fetched.record;
  }
  return { ...answer, loading: missing || asked === url, load };
}
