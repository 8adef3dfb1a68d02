import { useEffect, useState } from "react";
import { CONNECTION_LOST, type Failure, failureOf, post } from "@/components/request";

/** Asks whenever the question changes: with POST if it has a body. The last answer stays until the next has come. */
export function useAnswer<Answer>(url: string, body?: object): { answer?: Answer; failure?: Failure } {
  const [state, setState] = useState<{ answer?: Answer; failure?: Failure }>({});
  useEffect(() => {
    const stop = new AbortController();
    const { signal } = stop;
    async function ask(): Promise<typeof state> {
      const response = await (body ? post(url, body, signal) : fetch(url, { signal }));
      return response.ok ? { answer: (await response.json()) as Answer } : { failure: await failureOf(response) };
    }
    void ask()
      .catch(() => ({ failure: CONNECTION_LOST }))
      .then((next) => !signal.aborted && setState(({ answer }) => ({ answer, ...next })));
    return () => stop.abort();
  }, [url, body]);
  return state;
}
