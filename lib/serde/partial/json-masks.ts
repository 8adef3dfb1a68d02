import { hintsIn, type MaskCursor } from "@/lib/serde/mask/cursor";
import type { JsonWalker } from "./json-walker";

/** An object that is used as a map has names without end. Those past this number are worked out anew each time. */
const MAX_NAMES = 256;

export interface MaskedName {
  /** The name as it is written in the JSON, with its quotes. */
  token: Buffer;
  hints: number;
  masks: JsonMasks | undefined;
}

/** Wraps a `MaskCursor`, so that a field can be looked up by its bytes without making a string of its name. */
export class JsonMasks {
  private readonly names: MaskedName[] = [];
  /** Where the next name is expected in `names`. The records of a topic mostly have their fields in the same order. */
  private expected = 0;
  private ofItems: JsonMasks | undefined;

  constructor(
    readonly cursor: MaskCursor,
    private readonly known = new Map<MaskCursor, JsonMasks>(),
  ) {
    known.set(cursor, this);
  }

  /** `start` and `end` enclose a valid JSON string. */
  named(walker: JsonWalker, start: number, end: number): MaskedName {
    const { names } = this;
    for (let tried = 0; tried < names.length; tried++) {
      if (this.expected >= names.length) this.expected = 0;
      const candidate = names[this.expected++] as MaskedName;
      if (candidate.token.length === end - start && walker.holds(start, candidate.token)) return candidate;
    }
    const token = Buffer.from(walker.bytes.subarray(start, end));
    const name = JSON.parse(token.toString()) as string;
    const found = { token, hints: hintsIn(name), masks: this.wrap(this.cursor.field(name)) };
    if (names.length < MAX_NAMES) names.push(found);
    return found;
  }

  get item(): JsonMasks | undefined {
    this.ofItems ??= this.wrap(this.cursor.item());
    return this.ofItems;
  }

  private wrap(cursor: MaskCursor | undefined): JsonMasks | undefined {
    return cursor && (this.known.get(cursor) ?? new JsonMasks(cursor, this.known));
  }
}
