// Measures from the outside, as tracing libraries do, so that what is measured knows nothing of metrics.
import type { AuditLog } from "@/lib/audit/audit-log";
import { Broker } from "@/lib/kafka/broker";
import { failureOf } from "@/lib/kafka/failure";
import type { Api } from "@/lib/kafka/protocol/wire";
import type { SearchEngine, SearchRequest } from "@/lib/search/engine";
import { hasCriteria } from "@/lib/search/match/criteria";
import type { SearchEvent } from "@/lib/search/search";
import type { Metrics } from "./metrics";

/** Covers every broker of every cluster in this process. */
export function measureKafka({ kafkaRequests }: Metrics): void {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is called with its broker below.
  const { send } = Broker.prototype;
  Broker.prototype.send = function <Request, Response>(api: Api<Request, Response>, request: Request) {
    const stop = kafkaRequests.startTimer({ api: api.name });
    const answer = (send<Request, Response>).call(this, api, request);
    answer.then(
      () => stop({ outcome: "answered" }),
      (error: unknown) => stop({ outcome: failureOf(error)?.kind ?? "error" }),
    );
    return answer;
  };
}

export function measureAudit({ auditFailures }: Metrics, audit: AuditLog): void {
  const record = audit.record.bind(audit);
  audit.record = async (note) => {
    const failedSinks = await record(note);
    auditFailures.inc(failedSinks.length);
    return failedSinks;
  };
}

export function measureSearches(metrics: Metrics, engine: SearchEngine): void {
  const open = engine.open.bind(engine);
  engine.open = async (request) => {
    const kind = kindOf(request);
    const search = await open(request);
    if ("busy" in search) metrics.searches.inc({ kind, outcome: "busy" });
    else {
      const events = search.events.bind(search);
      search.events = () => counted(events(), kind, metrics);
    }
    return search;
  };
}

function kindOf({ live, detail, criteria }: SearchRequest): string {
  return live ? "tail" : detail === "whole" ? "export" : hasCriteria(criteria) ? "search" : "read";
}

async function* counted(
  events: AsyncIterable<SearchEvent>,
  kind: string,
  metrics: Metrics,
): AsyncGenerator<SearchEvent> {
  let outcome = "stopped";
  let before = { scanned: 0, bytes: 0 };
  metrics.searchesRunning.inc({ kind });
  try {
    for await (const event of events) {
      if (event.type !== "record") {
        metrics.scannedRecords.inc(event.scanned - before.scanned);
        metrics.scannedBytes.inc(event.bytes - before.bytes);
        before = event;
      }
      if (event.type === "end") outcome = event.reason;
      yield event;
    }
  } finally {
    metrics.searchesRunning.dec({ kind });
    metrics.searches.inc({ kind, outcome });
  }
}
