import { isSameList } from "@/lib/collections/lists";
import { BoundedCache } from "./bounded-cache";

/** What an entry weighs in addition to its array, so that a great many empty arrays cannot fill the memory either. */
const ENTRY_BYTES = 500;

/**
 * Caches arrays that are computed from immutable objects, such as a snapshot of Kafka's metadata. It holds the arrays of
 * one set of such sources only. As soon as a source is replaced, all the arrays are dropped, so that the cache does not
 * keep old snapshots in memory.
 */
export class DerivedCache {
  private sources: readonly object[] = [];
  private arrays: BoundedCache<ArrayBufferView>;

  constructor(private readonly maxBytes: number) {
    this.arrays = new BoundedCache(maxBytes);
  }

  /** The result of `compute` must depend on nothing but `sources` and `key`, and nobody may change it. */
  get<Result extends ArrayBufferView>(sources: readonly object[], key: string, compute: () => Result): Result {
    if (!isSameList(sources, this.sources)) {
      this.sources = sources;
      this.arrays = new BoundedCache(this.maxBytes);
    }
    const { arrays } = this;
    const cached = arrays.get(key);
    if (cached) return cached as Result;
    const computed = compute();
    arrays.set(key, computed, ENTRY_BYTES + 2 * key.length + computed.byteLength);
    return computed;
  }
}
