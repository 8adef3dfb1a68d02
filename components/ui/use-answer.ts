import { useEffect, useState } from "react";
import { CONNECTION_LOST, type Failure, failureOf, post } from "@/components/request";

const ASK_AGAIN_MS = 1500;

interface Outcome<Answer> {
  answer?: Answer;
  failure?: Failure;
  /** The address that was asked last and has answered or failed. */
  settled?: string;
}

interface Options<Answer> {
  /** Sent with POST. */
  body?: object;
  /** Waits this long first, for typing to pause. */
  pauseMs?: number;
  /** Asks again for as long as this holds. A failure has no answer. */
  askAgainIf?: (answer: Answer | undefined) => boolean;
}

/** Asks whenever the address or an option changes, unless there is no address. An answer stays until the next has come. */
export function useAnswer<Answer>(
  url: string | undefined,
  { body, pauseMs = 0, askAgainIf }: Options<Answer> = {},
): Outcome<Answer> {
  const [outcome, setOutcome] = useState<Outcome<Answer>>({});
  useEffect(() => {
    if (!url) return;
    const asking = new AbortController();
    const { signal } = asking;
    const ask = async (): Promise<void> => {
      const next = await (body ? post(url, body, signal) : fetch(url, { signal }))
        .then(outcomeOf<Answer>)
        .catch((): Outcome<Answer> => ({ failure: CONNECTION_LOST }));
      if (signal.aborted) return;
      setOutcome(({ answer }) => ({ answer, ...next, settled: url }));
      if (askAgainIf?.(next.answer)) timer = setTimeout(() => void ask(), ASK_AGAIN_MS);
    };
    let timer = setTimeout(() => void ask(), pauseMs);
    return () => {
      asking.abort();
      clearTimeout(timer);
    };
  }, [url, body, pauseMs, askAgainIf]);
  return outcome;
}

async function outcomeOf<Answer>(response: Response): Promise<Outcome<Answer>> {
  return response.ok ? { answer: (await response.json()) as Answer } : { failure: await failureOf(response) };
}
