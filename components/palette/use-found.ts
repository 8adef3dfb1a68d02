import { useEffect, useState } from "react";
import { api } from "@/components/routes";
import type { Found } from "@/lib/console/shapes/find";

const TYPING_PAUSE_MS = 80;
const ASK_AGAIN_MS = 1500;
const NO_ANSWER: Found = { topics: [], groups: [], subjects: [], unanswered: ["topics", "groups"] };

/** The last answer, and the text that it was for. It asks again for as long as a source has not answered. */
export function useFound(cluster: string | undefined, search: string): (Found & { search: string }) | undefined {
  const [found, setFound] = useState<Found & { search: string }>();
  useEffect(() => {
    if (!cluster) return;
    const asking = new AbortController();
    const ask = async (): Promise<void> => {
      const answer = await fetch(api.find(cluster, search), { signal: asking.signal })
        .then((response) => (response.ok ? (response.json() as Promise<Found>) : NO_ANSWER))
        .catch(() => NO_ANSWER);
      if (asking.signal.aborted) return;
      setFound({ ...answer, search });
      if (answer.unanswered.length > 0) timer = setTimeout(() => void ask(), ASK_AGAIN_MS);
    };
    let timer = setTimeout(() => void ask(), search ? TYPING_PAUSE_MS : 0);
    return () => {
      asking.abort();
      clearTimeout(timer);
    };
  }, [cluster, search]);
  return found;
}
