import type { RecordReader } from "@/lib/kafka/log/records";
import type { PartialDecoder } from "@/lib/serde/partial/decoder";
import { BACKSLASH } from "@/lib/serde/partial/json-walker";
import { TextProbe } from "@/lib/serde/partial/text-probe";
import type { RecordView } from "../record-view";
import { type RangeSearch, searchIgnoringCase } from "./byte-search";
import { needleForRendered, needleIn } from "./needles";
import { PARTS, type Prefilter } from "./prefilter";
import { isTextInRawBytes } from "./raw-text";

/**
 * The pre-filter of a text search for a caller who has masks. It walks through every value to find the masked ranges,
 * and searches only the bytes between them. Masked bytes are never compared with the text, so a correct guess at a
 * masked value takes no longer than a wrong one.
 */
export class MaskedTextPrefilter implements Prefilter {
  private readonly search: RangeSearch;
  private readonly probe: TextProbe;
  private readonly values: PartialDecoder;
  private readonly isKeyPlain: boolean;
  private readonly isKeyHidden: boolean;
  private readonly areHeadersPlain: boolean;

  /** Returns undefined if the text has no usable needle. */
  static for(text: string, view: RecordView): MaskedTextPrefilter | undefined {
    const needle = needleIn(text, true);
    const inBytes = needle && needleForRendered(needle);
    return inBytes ? new MaskedTextPrefilter(needle, inBytes, view) : undefined;
  }

  private constructor(needle: string, inBytes: string, view: RecordView) {
    this.search = searchIgnoringCase(inBytes);
    this.probe = new TextProbe([needle]);
    this.values = view.partialValues({ probe: this.probe });
    this.isKeyPlain = view.isPlain("key");
    this.isKeyHidden = view.hidesWhole("key");
    this.areHeadersPlain = view.isPlain("header");
  }

  beginBatch(): void {
    // Each record is searched on its own.
  }

  partsToTest(reader: RecordReader): number {
    let parts = PARTS.none;
    if (!this.rulesOutKey(reader)) parts |= PARTS.key;
    if (!this.rulesOutValue(reader)) parts |= PARTS.value;
    if (!this.rulesOutHeaders(reader)) parts |= PARTS.headers;
    return parts;
  }

  private rulesOutValue(reader: RecordReader): boolean {
    const { probe } = this;
    const { bytes, valueStart, valueLength } = reader;
    probe.restart();
    if (this.values.readerFor(reader)?.read(reader) === undefined || probe.mayMatch) return false;
    const { hidden } = probe;
    let from = valueStart;
    for (let place = 0; place < hidden.length; place += 2) {
      if (this.search(bytes, from, hidden[place]) >= 0) return false;
      from = hidden[place + 1] as number;
    }
    return this.search(bytes, from, valueStart + valueLength) < 0;
  }

  private rulesOutKey(reader: RecordReader): boolean {
    // Such a key is shown as "[masked]", and no needle is a part of that word.
    if (this.isKeyHidden) return true;
    const { bytes, keyStart, keyLength } = reader;
    const isRaw = this.isKeyPlain && reader.hasPlainHeaders() && isTextInRawBytes(bytes, keyStart, keyLength, "source");
    return isRaw && this.isAbsent(bytes, keyStart, keyStart + keyLength);
  }

  private rulesOutHeaders(reader: RecordReader): boolean {
    if (reader.headerCount() === 0) return true;
    const { bytes, valueStart, valueLength, end } = reader;
    const isRaw =
      this.areHeadersPlain &&
      reader.hasPlainHeaders((start, length) => isTextInRawBytes(bytes, start, length, "source"));
    return isRaw && this.isAbsent(bytes, valueStart + Math.max(0, valueLength), end);
  }

  /** Whether the bytes lack the needle, and have no JSON escape that could spell it. */
  private isAbsent(bytes: Buffer, start: number, end: number): boolean {
    for (let at = start; at < end; at++) if (bytes[at] === BACKSLASH) return false;
    return this.search(bytes, start, end) < 0;
  }
}
