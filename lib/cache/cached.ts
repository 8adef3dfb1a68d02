import { BoundedCache } from "./bounded-cache";

export interface Snapshot<Value> {
  value: Value;
  /** When the load of this value started, in epoch milliseconds. */
  asOf: number;
}

/** A snapshot younger than this is served without starting a reload. */
const FRESH_MS = 4000;
/**
 * Up to this age, a cached value is still served while a new value loads in the background. Open tabs check every 4 s, so
 * the data on a page is at most 15 s old, unless the tab has to wait for its turn to refresh.
 */
const USABLE_MS = 10_000;

/**
 * Before Tyto concludes that a topic or group does not exist, the cached data must be no older than this. Older data
 * may simply have been read before the topic or group was created.
 */
export const JUST_NOW_MS = 500;

/**
 * A cached value that all users share, such as a cluster's metadata. Concurrent readers share one load, and an ageing
 * value is reloaded in the background (stale-while-revalidate).
 */
export class Cached<Value> {
  private snapshot: Snapshot<Value> | undefined;
  private loadMs = 0;
  private loading: { startedAt: number; done: Promise<Snapshot<Value>> } | undefined;

  constructor(private readonly load: () => Promise<Value>) {}

  async get(maxAgeMs?: number): Promise<Snapshot<Value>> {
    const oldest = Date.now() - (maxAgeMs ?? Infinity);
    const snapshot = this.peek(maxAgeMs) ?? (await this.reload());
    // `reload` may have joined a load that started earlier than `maxAgeMs` allows. If so, load once more.
    return snapshot.asOf < oldest ? this.reload() : snapshot;
  }

  /**
   * Returns the snapshot without waiting, or undefined if it is too old to serve. Starts a background reload when one
   * is due.
   */
  peek(maxAgeMs?: number): Snapshot<Value> | undefined {
    const usable = this.age < (maxAgeMs ?? this.usableMs);
    // A failed reload drops the snapshot, so the next `get` loads again and throws the error to its caller.
    if (!usable || this.age >= FRESH_MS + this.loadMs) this.reload().catch(() => undefined);
    return usable ? this.snapshot : undefined;
  }

  get isReady(): boolean {
    return this.age < this.usableMs;
  }

  private get age(): number {
    return Date.now() - (this.snapshot?.asOf ?? -Infinity);
  }

  /**
   * The age up to which a cached value is served. The limit grows with the time that a load takes. Age counts from the
   * start of the load, so on a very large cluster a value is already old when it arrives, and with a fixed limit every
   * page would wait for another load.
   */
  private get usableMs(): number {
    return Math.max(USABLE_MS, FRESH_MS + 3 * this.loadMs);
  }

  /**
   * Discards the cached value, and any load in flight, if its load started before the time `before`. Without `before`,
   * both are always discarded. Call this after a write, because a load that started earlier may not reflect the write.
   */
  invalidate(before = Infinity): void {
    if (this.snapshot && this.snapshot.asOf < before) this.snapshot = undefined;
    if (this.loading && this.loading.startedAt < before) this.loading = undefined;
  }

  /**
   * Discards the cached value but, unlike `invalidate`, keeps a load that is in flight. Use this when the value has
   * become doubtful, for example after a lost connection. The load in flight can stay, because it will either report
   * the outage or bring current data.
   */
  dropSnapshot(): void {
    this.snapshot = undefined;
  }

  private reload(): Promise<Snapshot<Value>> {
    if (this.loading) return this.loading.done;
    const startedAt = Date.now();
    const loading = { startedAt, done: this.load().then((value) => ({ value, asOf: startedAt })) };
    const settle = (snapshot?: Snapshot<Value>): void => {
      if (this.loading !== loading) return;
      this.loading = undefined;
      this.snapshot = snapshot;
      this.loadMs = Date.now() - startedAt;
    };
    loading.done.then(settle, () => settle());
    this.loading = loading;
    return loading.done;
  }
}

/**
 * Keeps a separate `Cached` value for each name. A name can be a string, such as a topic name, or a list of strings.
 * When there are too many names, the least recently used name is evicted.
 */
export class CachedByName<Value, Name = string> {
  private readonly entries: BoundedCache<Cached<Value>>;

  constructor(
    private readonly load: (name: Name) => Promise<Value>,
    maxNames = 500,
  ) {
    this.entries = new BoundedCache(maxNames);
  }

  get(name: Name, maxAgeMs?: number): Promise<Snapshot<Value>> {
    const key = JSON.stringify(name);
    const entry = this.entries.get(key) ?? new Cached(() => this.load(name));
    this.entries.set(key, entry);
    return entry.get(maxAgeMs);
  }

  invalidate(before?: number): void {
    for (const entry of this.entries.values()) entry.invalidate(before);
  }

  dropSnapshot(): void {
    for (const entry of this.entries.values()) entry.dropSnapshot();
  }
}
