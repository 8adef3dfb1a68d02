import { useReducer } from "react";
import { recall, remember } from "./tab-memory";

/** A filter runs under its reader's name, so one that came in a link waits until they agree, in this tab. */
export function useConsent(topicUrl: string, filter: string): { agreed: boolean; agree: (filter: string) => void } {
  const [, redraw] = useReducer((times: number) => times + 1, 0);
  return {
    agreed: !filter || recall(`agreed ${topicUrl} ${filter}`) !== null,
    agree(source) {
      remember(`agreed ${topicUrl} ${source}`, "yes");
      redraw();
    },
  };
}
