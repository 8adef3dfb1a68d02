"use client";

import { GitCompareArrows } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { DiagnosticList } from "@/components/admin/diagnostic-list";
import { useApi } from "@/components/api/api-context";
import type { RequestFailure } from "@/components/api/failure";
import type { AnswerOf } from "@/components/api/request";
import { Button } from "@/components/ui/button";
import { Select } from "@/components/ui/form/input";
import { FailureNotice, Notice } from "@/components/ui/notice";
import { EmptyState } from "@/components/ui/page/empty-state";
import { PendingBar } from "@/components/ui/pending-bar";
import type { PolicyStatusView } from "@/lib/operations/admin/access.schemas";
import type { PolicyTexts } from "@/lib/operations/admin/what-if.schemas";
import { PolicyText } from "./policy-text";
import { WhatIfEffect } from "./what-if-effect";

/** A text is undefined until it is edited, and its editor meanwhile follows the policy in force. */
interface Draft {
  roles?: string;
  bindings?: string;
  cluster: string;
}

/**
 * Keeps the draft policy while the user visits another admin page. This variable is only ever set in the browser, never
 * on the server, so users cannot see each other's drafts. A reload or a sign-out clears it.
 */
let lastDraft: Draft = { cluster: "" };

export function WhatIfForm({ inForce, status }: { inForce: PolicyTexts; status: PolicyStatusView }): ReactNode {
  const api = useApi();
  const [draft, setDraft] = useState(lastDraft);
  useEffect(() => {
    lastDraft = draft;
  }, [draft]);
  const [answer, setAnswer] = useState<{
    tried: Draft;
    result?: AnswerOf<"tryPolicy">;
    failure?: RequestFailure;
  }>();
  const [pending, setPending] = useState(false);
  const inFlight = useRef<AbortController>(undefined);
  useEffect(() => () => inFlight.current?.abort(), []);

  const textOf = (key: keyof PolicyTexts): string => draft[key] ?? inForce[key] ?? "";
  const isEdited = draft.roles !== undefined || draft.bindings !== undefined;

  async function compare(): Promise<void> {
    inFlight.current?.abort();
    inFlight.current = new AbortController();
    const { signal } = inFlight.current;
    setPending(true);
    // An unedited file is not sent, because pasted text has tighter limits than the files in force.
    const input = draft.roles?.trim() || draft.bindings?.trim() ? draft : { ...draft, bindings: textOf("bindings") };
    const { answer: result, failure } = await api.call("tryPolicy", input, signal);
    if (signal.aborted) return;
    setAnswer({ tried: draft, result, failure });
    setPending(false);
  }

  const { result, failure } = answer ?? {};
  return (
    <div className="flex flex-1 max-lg:flex-col lg:min-h-0">
      <form
        className="flex shrink-0 flex-col gap-3 px-gutter py-3 max-lg:border-b lg:w-5/12 lg:border-r"
        onSubmit={(event) => {
          event.preventDefault();
          void compare();
        }}
        onKeyDown={(event) => {
          if (event.key === "Enter" && (event.metaKey || event.ctrlKey)) event.currentTarget.requestSubmit();
        }}
      >
        {(["roles", "bindings"] as const).map((key) => (
          <PolicyText
            key={key}
            label={key === "roles" ? "Changed roles" : "Changed bindings"}
            placeholder={`Paste the whole ${key} file.\nLeft empty, the ${key} in force stay.`}
            value={textOf(key)}
            faultyLines={
              answer?.tried[key] === draft[key]
                ? (result?.diagnostics ?? [])
                    .filter(({ input, severity }) => input === key && severity === "error")
                    .map(({ line }) => line)
                : []
            }
            onChange={(text) => setDraft({ ...draft, [key]: text })}
          />
        ))}
        <div className="flex flex-wrap items-center gap-3">
          <Button type="submit" variant="primary" disabled={!textOf("roles").trim() && !textOf("bindings").trim()}>
            Compare
          </Button>
          <Button disabled={!isEdited} onClick={() => setDraft({ cluster: draft.cluster })}>
            Discard edits
          </Button>
          {status.clusters.length > 1 && (
            <Select
              aria-label="Cluster"
              value={draft.cluster}
              onChange={({ target }) => setDraft({ ...draft, cluster: target.value })}
            >
              <option value="">Every cluster</option>
              {status.clusters.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </Select>
          )}
          <p className="text-xs text-muted">
            {answer && answer.tried !== draft ? "Edited since the last comparison." : "Nothing is saved or deployed."}
          </p>
        </div>
        {pending && <PendingBar />}
      </form>
      <section
        aria-label="Effect"
        aria-live="polite"
        tabIndex={0}
        className="flex min-w-0 flex-1 flex-col overflow-y-auto -outline-offset-2"
      >
        {!answer && (
          <EmptyState icon={GitCompareArrows} tone="accent" title="What would this change do?">
            Edit the roles or bindings in force, and see who gains and loses what before you deploy them.
          </EmptyState>
        )}
        {(failure ?? (result && !result.effect)) && (
          <div className="px-gutter pt-3">
            {failure ? <FailureNotice failure={failure} /> : <Notice tone="bad">This policy would not load.</Notice>}
          </div>
        )}
        {result && result.diagnostics.length > 0 && (
          <div className="px-gutter pt-1">
            <DiagnosticList label="Findings in the pasted policy" diagnostics={result.diagnostics} />
          </div>
        )}
        {result?.effect && <WhatIfEffect effect={result.effect} status={status} />}
      </section>
    </div>
  );
}
