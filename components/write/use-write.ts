"use client";

import { useRef, useState } from "react";
import { useApi } from "@/components/api/api-context";
import type { RequestFailure } from "@/components/api/failure";
import { type AnswerOf, type ApiRequest, withDryRun, type WriteName } from "@/components/api/request";
import { usePageRefresh } from "@/components/ui/refresh/page-refresh";

export interface Write<Name extends WriteName> {
  /** The latest answer. Its `dryRun` field says whether it is a preview or the result of the real write. */
  answer: AnswerOf<Name> | undefined;
  failure: RequestFailure | undefined;
  busy: boolean;
  send: (request: ApiRequest<Name>, dryRun: boolean) => Promise<AnswerOf<Name> | undefined>;
  reset: () => void;
  /** Reloads the data of the page behind the dialog, so that it shows the change. */
  refreshPage: () => void;
}

export function useWrite<Name extends WriteName>(): Write<Name> {
  const api = useApi();
  const { refreshPage } = usePageRefresh();
  const [state, setState] = useState<{ answer?: AnswerOf<Name>; failure?: RequestFailure; busy: boolean }>({
    busy: false,
  });

  const latest = useRef(0);

  async function send(request: ApiRequest<Name>, dryRun: boolean): Promise<AnswerOf<Name> | undefined> {
    latest.current += 1;
    const serial = latest.current;
    setState(({ answer }) => ({ answer, busy: true }));
    const { answer, failure } = await api.send(withDryRun(request, dryRun));
    if (serial !== latest.current) return undefined;
    setState({ answer, failure, busy: false });
    return answer;
  }

  function reset(): void {
    // Ignore the answer to any request that is still in flight: the user has left that form.
    latest.current++;
    setState({ busy: false });
  }

  const { answer, failure, busy } = state;
  return { answer, failure, busy, send, reset, refreshPage };
}
