import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from "prom-client";

const SECONDS = [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30];

/**
 * Tyto's Prometheus metrics. Anyone who can reach Tyto can read them, so no label may name a topic, a group or a user.
 */
export class Metrics {
  readonly registry = new Registry();
  readonly httpRequests: Histogram<"operation" | "status">;
  readonly kafkaRequests: Histogram<"api" | "outcome">;
  readonly searches: Counter<"kind" | "outcome">;
  readonly searchesRunning: Gauge<"kind">;
  readonly scannedRecords: Counter;
  readonly scannedBytes: Counter;
  readonly auditFailures: Counter;
  readonly policyReloads: Counter<"outcome">;
  readonly stateRecords: Counter<"outcome">;
  readonly stateAppends: Counter<"outcome">;

  constructor(private readonly namespace: string) {
    const named = <Label extends string>(name: string, help: string, ...labelNames: Label[]) => {
      return { name: `${namespace}_${name}`, help, labelNames, registers: [this.registry] };
    };
    this.httpRequests = new Histogram({
      ...named("http_request_duration_seconds", "HTTP requests, until their last byte.", "operation", "status"),
      buckets: SECONDS,
    });
    this.kafkaRequests = new Histogram({
      ...named("kafka_request_duration_seconds", "Requests to Kafka brokers.", "api", "outcome"),
      buckets: SECONDS,
    });
    this.searches = new Counter(named("searches_total", "Reads of records that have ended.", "kind", "outcome"));
    this.searchesRunning = new Gauge(named("searches_running", "Reads of records under way.", "kind"));
    this.scannedRecords = new Counter(named("search_scanned_records_total", "Records scanned."));
    this.scannedBytes = new Counter(named("search_scanned_bytes_total", "Bytes scanned."));
    this.auditFailures = new Counter(named("audit_failures_total", "Audit entries that a sink did not take."));
    this.policyReloads = new Counter(named("policy_reloads_total", "Reloads of roles and bindings.", "outcome"));
    this.stateRecords = new Counter(named("state_records_total", "Records read from the state topic.", "outcome"));
    this.stateAppends = new Counter(named("state_appends_total", "Events for the state topic.", "outcome"));
    // Start both series at zero. Otherwise Prometheus's `increase()` would miss the first failure.
    for (const outcome of ["success", "failure"]) this.policyReloads.inc({ outcome }, 0);
  }

  /** Adds the gauge that says whether this replica is up to date with the state topic. */
  includeState(isCurrent: () => boolean): void {
    const gauge: Gauge = new Gauge({
      name: `${this.namespace}_state_current`,
      help: "1 if the state topic was read to its end within the last 30 seconds, otherwise 0.",
      registers: [this.registry],
      collect: () => gauge.set(Number(isCurrent())),
    });
  }

  /** Starts timing an HTTP request. Call the returned function when the response has ended. */
  startRequest(): (operation: string, status: number) => void {
    const stop = this.httpRequests.startTimer();
    return (operation, status) => void stop({ operation, status });
  }

  /**
   * Adds the standard Node.js process metrics. They get no namespace prefix, so that ready-made dashboards find them.
   */
  includeProcess(): void {
    // By default, the event loop lag percentiles are sampled by a timer every 10 ms, which would keep an idle process
    // busy. So slow that timer down to once a minute, and remove the metrics that depend on it. The plain
    // `nodejs_eventloop_lag_seconds` gauge needs no timer, and stays.
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 60_000 });
    for (const { name } of this.registry.getMetricsAsArray()) {
      if (/^nodejs_eventloop_lag_.+_seconds$/.test(name)) this.registry.removeSingleMetric(name);
    }
  }
}
