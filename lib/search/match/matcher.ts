import type { RecordReader } from "@/lib/kafka/log/records";
import { BytePrefilter, type WantedText } from "../prefilter/byte-prefilter";
import { MaskedTextPrefilter } from "../prefilter/masked-text-prefilter";
import { ComparisonPrefilter } from "../prefilter/comparison-prefilter";
import { needleForStringified } from "../prefilter/needles";
import { PARTS, type Prefilter } from "../prefilter/prefilter";
import type { Within } from "../prefilter/raw-text";
import type { RecordView } from "../record-view";
import type { SandboxUse, ScanTools } from "../scan-job";
import type { Criteria } from "./criteria";
import { Filter } from "./filter";
import { MatchResult, type MatchResults } from "./results";
import { TextSearch } from "./text";

/**
 * Pre-filtering could hide a mistake in a filter: a misspelt path throws on every record, but if the pre-filter skips
 * them all, the user sees no error. So each scan still runs the filter on the first 100 records that the pre-filter
 * would skip, and on every 100th after that. If the filter throws on one, the pre-filter is off for the rest of the
 * scan.
 */
const TRIAL_RECORDS = 100;

/** Tests records against a search's criteria, cheapest test first: byte pre-filter, key, text, JavaScript filter. */
export class Matcher {
  private readonly text: TextSearch | undefined;
  private readonly filter: Filter | undefined;
  private readonly keyPrefilter: Prefilter | undefined;
  private readonly textPrefilter: Prefilter | undefined;
  /** Skips records that the JavaScript filter cannot match. It is used only when there is no other pre-filter. */
  private filterPrefilter: Prefilter | undefined;
  private skippableCount = 0;

  constructor(
    private readonly criteria: Criteria,
    private readonly view: RecordView,
    { engine, admission, onFiltering }: ScanTools,
  ) {
    const { text, matchCase = false, key, filter } = criteria;
    if (text) this.text = new TextSearch(text, matchCase);
    // Most pre-filters search the bytes of a whole batch, hidden records included. A reader with record rules could
    // tell from the time taken that a guess is in one of those, so their search looks at one admitted record at a time.
    const maySearchBatches = !admission;
    if (key && maySearchBatches)
      this.keyPrefilter = BytePrefilter.for([{ part: "key", text: key, within: withinFor(key, true) }], false, view);
    if (text && !this.keyPrefilter)
      this.textPrefilter = maySearchBatches
        ? textPrefilterFor(text, matchCase, view)
        : MaskedTextPrefilter.for(text, view);
    if (!filter) return;
    if (!engine) throw new Error("A filter needs the sandbox's engine.");
    this.filter = new Filter(filter, view, engine, () => onFiltering(true));
    if (maySearchBatches && !this.keyPrefilter && !this.textPrefilter)
      this.filterPrefilter = filterPrefilterFor(this.filter, view);
  }

  get sandboxUse(): SandboxUse | undefined {
    return this.filter?.sandboxUse;
  }

  beginBatch(reader: RecordReader): void {
    (this.keyPrefilter ?? this.textPrefilter ?? this.filterPrefilter)?.beginBatch(reader);
  }

  /**
   * Tests the batch's record number `index`, on which `reader` must already be positioned. The result is stored at
   * index `place` of `results`, by the next `flush` at the latest.
   */
  test(reader: RecordReader, index: number, partition: number, results: MatchResults, place: number): void {
    const textParts = this.textPrefilter?.partsToTest(reader, index) ?? PARTS.all;
    if (textParts === PARTS.none || this.keyPrefilter?.partsToTest(reader, index) === PARTS.none)
      return results.set(place, MatchResult.noMatch);
    // Tombstones are never skipped: they are cheap to test, and the most common reason for a filter to throw.
    const isSkippable = reader.valueLength > 0 && this.filterPrefilter?.partsToTest(reader, index) === PARTS.none;
    if (isSkippable) {
      this.skippableCount++;
      const isTrial = this.skippableCount <= TRIAL_RECORDS || this.skippableCount % TRIAL_RECORDS === 0;
      if (!isTrial) return results.set(place, MatchResult.filterSkipped);
    }
    if (!this.hasKey(reader) || !this.hasText(reader, textParts)) return results.set(place, MatchResult.noMatch);
    if (!this.filter) return results.set(place, MatchResult.match);

    this.filter.test(reader, partition, results, place);
    if (isSkippable && results.get(place) === MatchResult.threw) this.filterPrefilter = undefined;
  }

  flush(results: MatchResults): void {
    this.filter?.flush(results);
  }

  discardQueued(): void {
    this.filter?.discardQueued();
  }

  dispose(): void {
    this.filter?.dispose();
  }

  private hasKey(reader: RecordReader): boolean {
    const { key } = this.criteria;
    if (key === undefined) return true;
    const { decoded } = this.view.payload("key", reader);
    // A string key in Avro or JSON Schema is shown in quotes. Also compare the bare string, so that users need not type
    // the quotes.
    return decoded.text() === key || (decoded.isJson && decoded.value() === key);
  }

  private hasText(reader: RecordReader, parts: number): boolean {
    const { text, view } = this;
    if (!text) return true;
    if (parts & PARTS.value && text.isInPayload(view.payload("value", reader))) return true;
    if (parts & PARTS.key && text.isInPayload(view.payload("key", reader))) return true;
    if (!(parts & PARTS.headers)) return false;
    return reader.headers().some((header) => text.isIn(header.name) || text.isInPayload(view.header(header)));
  }
}

function textPrefilterFor(text: string, matchCase: boolean, view: RecordView): Prefilter | undefined {
  if (view.hasMasks) return MaskedTextPrefilter.for(text, view);
  const inAnyPart = (["key", "value", "header"] as const).map((part): WantedText => ({ part, text, within: "source" }));
  return BytePrefilter.for(inAnyPart, !matchCase, view);
}

function filterPrefilterFor({ requirements }: Filter, view: RecordView): Prefilter | undefined {
  const wanted = requirements?.literals?.map(({ part, text, wholePayload, isInJson }) => {
    // An empty text is too short to search for, so it turns the byte pre-filter off.
    const needle = isInJson ? (needleForStringified(text) ?? "") : text;
    return { part, text: needle, within: withinFor(needle, wholePayload) };
  });
  return (
    (wanted && BytePrefilter.for(wanted, false, view)) ?? ComparisonPrefilter.for(requirements?.comparisons ?? [], view)
  );
}

/**
 * Tells the pre-filter where a text can match. A binary payload is shown as hex digits, so a text such as "ab12" can
 * match the whole payload although the raw bytes do not contain those four characters.
 */
function withinFor(text: string, wholePayload: boolean): Within {
  return wholePayload && /^[\da-f]+$/.test(text) ? "hex" : "strings";
}
