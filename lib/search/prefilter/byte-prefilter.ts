import type { RecordReader } from "@/lib/kafka/log/records";
import type { PartialDecoder } from "@/lib/serde/partial/decoder";
import { TextProbe } from "@/lib/serde/partial/text-probe";
import type { Part } from "@/lib/serde/plan";
import type { RecordView } from "../record-view";
import { type ByteSearch, searchExactly, searchIgnoringCase } from "./byte-search";
import { needleForRendered, needleIn } from "./needles";
import { PARTS, type Prefilter } from "./prefilter";
import { isTextInRawBytes, type Within } from "./raw-text";

const MAX_NEEDLES = 8;

export interface WantedText {
  part: Part;
  text: string;
  within: Within;
}

/**
 * Rules out records whose raw bytes lack all of the wanted texts. It searches the bytes of a whole batch once for each
 * text.
 */
export class BytePrefilter implements Prefilter {
  /** Has one entry for each record of the current batch: 1 if any of the byte searches had a hit in that record. */
  private hits = new Uint8Array(0);
  private readonly within: Partial<Record<Part, Within>> = {};
  private readonly isKeyPlain: boolean;
  private readonly isValuePlain: boolean;
  /** Set if values with a schema can be ruled out too. */
  private readonly withSchemas: { decoder: PartialDecoder; probe: TextProbe } | undefined;
  private readonly searches: ByteSearch[];

  /**
   * Returns undefined if pre-filtering would save no time, because there are too many texts or one is too short. It
   * also returns undefined if the caller has any mask. This pre-filter searches masked fields too, so a caller could
   * guess a masked value from the count of filter errors, or from how long a search takes.
   */
  static for(wanted: readonly WantedText[], ignoreCase: boolean, view: RecordView): BytePrefilter | undefined {
    const needles = [...new Set(wanted.map(({ text }) => needleIn(text, ignoreCase)))];
    if (view.hasMasks || needles.length > MAX_NEEDLES || !needles.every((needle) => needle !== undefined))
      return undefined;
    return new BytePrefilter(wanted, needles, ignoreCase, view);
  }

  private constructor(wanted: readonly WantedText[], plainNeedles: string[], ignoreCase: boolean, view: RecordView) {
    for (const { part, within } of wanted) if (this.within[part] !== "hex") this.within[part] = within;
    this.isKeyPlain = view.isPlain("key");
    this.isValuePlain = view.isPlain("value");
    let needles = plainNeedles;
    const rendered = plainNeedles.map(needleForRendered);
    // A value that does not fit its schema is shown in hex, and those digits are not in its bytes.
    if (view.hasSchemas && this.within.value !== "hex" && rendered.every((needle) => needle !== undefined)) {
      needles = rendered;
      const probe = new TextProbe(plainNeedles);
      this.withSchemas = { probe, decoder: view.partialValues({ probe }) };
    }
    // JSON can write any character as a \u escape, so a record that contains one is never ruled out.
    this.searches = [...needles.map(ignoreCase ? searchIgnoringCase : searchExactly), searchExactly("\\u")];
  }

  beginBatch(reader: RecordReader): void {
    this.hits = new Uint8Array(reader.count);
    for (const search of this.searches) {
      for (let at = search(reader.bytes, 0); at >= 0;) {
        const index = reader.indexAt(at);
        this.hits[index] = 1;
        at = index + 1 < reader.count ? search(reader.bytes, reader.startOf(index + 1)) : -1;
      }
    }
  }

  partsToTest(reader: RecordReader, index: number): number {
    if (this.hits[index] === 1) return PARTS.all;
    const { bytes } = reader;
    const { key, value, header } = this.within;
    const hasRawHeaders = reader.hasPlainHeaders(
      header ? (start, length) => isTextInRawBytes(bytes, start, length, header) : undefined,
    );
    const namesNoSchema = hasRawHeaders || reader.hasPlainHeaders();
    let parts = header && !hasRawHeaders ? PARTS.headers : PARTS.none;
    if (key && !(namesNoSchema && this.isKeyPlain && isTextInRawBytes(bytes, reader.keyStart, reader.keyLength, key)))
      parts |= PARTS.key;
    if (!value) return parts;
    const isRaw =
      namesNoSchema && this.isValuePlain && isTextInRawBytes(bytes, reader.valueStart, reader.valueLength, value);
    return isRaw || this.rulesOutBySchema(reader) ? parts : parts | PARTS.value;
  }

  /** For a value whose bytes lack the needles: whether the names, symbols and numbers that it shows lack them too. */
  private rulesOutBySchema(reader: RecordReader): boolean {
    const partial = this.withSchemas?.decoder.readerFor(reader);
    if (!this.withSchemas || !partial) return false;
    // Without a schema id, the value is only presumed to be JSON. With one, it could be JSON in UTF-16.
    if (partial.format === "json") return partial.start > 0 && this.isRawAfter(partial.start, reader);
    if (partial.isVerbatim) return true;
    // A filter reads its own few fields more quickly than the probe would read all that could show the text.
    if (this.within.value !== "source") return false;
    const { probe } = this.withSchemas;
    probe.restart();
    return partial.read(reader) !== undefined && !probe.mayMatch;
  }

  private isRawAfter(prefixLength: number, { bytes, valueStart, valueLength }: RecordReader): boolean {
    return isTextInRawBytes(bytes, valueStart + prefixLength, valueLength - prefixLength, "strings");
  }
}
