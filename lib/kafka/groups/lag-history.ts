import type { Group, Groups } from "./groups";
import { downsample, type LagSample, type LagTrend, trendOf } from "./lag-trend";

export const SAMPLE_EVERY_MS = 30_000;
const SPAN_MS = 3_600_000;
const SLOTS = SPAN_MS / SAMPLE_EVERY_MS;
export const MAX_GROUPS = 10_000;
const SPARKLINE_POINTS = 30;

type LagSummary = LagTrend & { recentLag: (number | null)[] };

/**
 * The group's total lag, or null if any part of it could not be read. A partial total would show up in the history as a
 * drop in lag that never happened.
 */
export function completeLag({ lag, isPartial, failure, topics }: Group): number | null {
  const unread = isPartial && topics.some(({ partitions }) => partitions.some((each) => each.failure));
  return lag === null || failure || unread ? null : Number(lag);
}

/**
 * The last hour of each group's total lag, in memory. It is stored in ring buffers: one for the sample times, and one
 * for each group's lags, where NaN marks a missing sample.
 */
export class LagHistory {
  private readonly times = new Float64Array(SLOTS);
  private readonly series = new Map<string, { lags: Float64Array; trendSince: number }>();
  private taken = 0;
  private summaries = new WeakMap<Group, LagSummary>();

  /** Adds one sample for every group. Pass undefined if Kafka could not be read, which records a gap for all groups. */
  record(time: number, groups: Groups | undefined): void {
    this.summaries = new WeakMap();
    const slot = this.taken++ % SLOTS;
    this.times[slot] = time;
    for (const [id, { lags }] of this.series) {
      lags[slot] = NaN;
      const isGone = groups?.failures.length === 0 && !groups.byId.has(id);
      if (isGone || (!groups?.byId.has(id) && lags.every(Number.isNaN))) this.series.delete(id);
    }
    for (const group of groups?.byId.values() ?? []) {
      const lag = completeLag(group);
      if (lag === null) continue;
      if (!this.series.has(group.id) && this.series.size < MAX_GROUPS) {
        this.series.set(group.id, { lags: new Float64Array(SLOTS).fill(NaN), trendSince: 0 });
      }
      const series = this.series.get(group.id);
      if (series) series.lags[slot] = lag;
    }
  }

  /** The group's samples of the last hour, oldest first. Gaps before its first sample are left out. */
  samplesOf(id: string, now = Date.now()): LagSample[] {
    const lags = this.series.get(id)?.lags;
    if (!lags) return [];
    const samples: LagSample[] = [];
    for (let index = Math.max(0, this.taken - SLOTS); index < this.taken; index++) {
      const time = this.times[index % SLOTS] ?? 0;
      const lag = lags[index % SLOTS] ?? NaN;
      if (time < now - SPAN_MS || (samples.length === 0 && Number.isNaN(lag))) continue;
      samples.push({ time, lag: Number.isNaN(lag) ? null : lag });
    }
    return samples;
  }

  trendOf(group: Group, now = Date.now()): LagTrend {
    const since = this.series.get(group.id)?.trendSince ?? 0;
    const samples = this.samplesOf(group.id, now).filter(({ time }) => time >= since);
    return trendOf(samples, completeLag(group));
  }

  /** The trend and a small chart, for the list of groups. They are computed once for each snapshot of the group. */
  summaryOf(group: Group): LagSummary {
    let summary = this.summaries.get(group);
    if (!summary) {
      const { trend, catchUpMs } = this.trendOf(group);
      summary = { trend, catchUpMs, recentLag: downsample(this.samplesOf(group.id), SPARKLINE_POINTS) };
      this.summaries.set(group, summary);
    }
    return summary;
  }

  /**
   * Makes the group's lag trend (rising or falling) ignore the samples taken so far. Call this after an offset reset,
   * because the jump in lag that a reset causes says nothing about how fast the consumers are.
   */
  restartTrend(id: string, now = Date.now()): void {
    const series = this.series.get(id);
    if (series) series.trendSince = now;
    this.summaries = new WeakMap();
  }

  forget(id: string): void {
    this.series.delete(id);
    this.summaries = new WeakMap();
  }
}
