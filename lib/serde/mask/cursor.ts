// Lets a reader apply masks while it walks through a payload's bytes. The rules themselves stay in shapes.ts and
// keep.ts: a cursor asks them once for each field name, and remembers the answer.
import { isAtAnyDepth, type MaskedField, looseName } from "@/lib/policy/masks";
import type { Notes } from "@/lib/serde/notes";
import { maskJson } from "./index";
import { type KeptRest, keptInside } from "./keep";
import { hidesEverything, hidesNothing, type Masking, maskingOf } from "./masking";
import { NameFinder } from "./name-finder";
import { KEY_NAME } from "./pairs";
import { onlySearch, type PathRest } from "./paths";
import { intoField, intoItem, isUnionWrapper, memberNamed } from "./shapes";
import type { Visible } from "./visible";

/** What a field's name suggests about the object that it is in. Each is one bit, so that a reader can combine them. */
const NAME_HINT = { unionBranch: 1, pairValue: 2, pairKey: 4, itemKey: 8 };

export function hintsIn(name: string): number {
  const loose = looseName(name);
  let hints = 0;
  if (isUnionWrapper([memberNamed(name)])) hints |= NAME_HINT.unionBranch;
  if (loose === "value") hints |= NAME_HINT.pairValue;
  if (loose === "key" || loose === "name") hints |= NAME_HINT.pairKey;
  if (KEY_NAME.test(loose)) hints |= NAME_HINT.itemKey;
  return hints;
}

/** The masks that apply at one place in a payload. A place that no mask reaches has no cursor. */
export class MaskCursor {
  readonly hidesAll: boolean;
  /** False if the value cannot be masked one field or item at a time. Use `apply` on it then. */
  readonly isWalkable: boolean;
  /** False if a mask names an index, as in `cards[0]`. */
  readonly treatsItemsAlike: boolean;
  /**
   * Set if the masks here only look for names at any depth. They leave a value as it is unless this finds a name in it,
   * or in its schema.
   */
  readonly soughtHere: NameFinder | undefined;

  /** The fields must all be in the same part of a record. */
  static forRoot(fields: readonly MaskedField[]): MaskCursor | undefined {
    const names = fields.flatMap(({ steps }) => steps.filter(isAtAnyDepth).map(({ atAnyDepth }) => atAnyDepth));
    return new CursorCache(NameFinder.for(names)).cursorFor(maskingOf(fields));
  }

  constructor(
    private readonly masking: Masking,
    private readonly cache: CursorCache,
  ) {
    const { paths, keeps } = masking;
    const all = [...paths, ...keeps.flatMap((kept) => [...kept.paths])];
    this.hidesAll = hidesEverything(masking);
    this.isWalkable = !this.hidesAll && keeps.every(({ isOnPath }) => isOnPath);
    this.treatsItemsAlike = this.isWalkable && !all.some((path) => isIndex(path?.step));
    this.soughtHere = keeps.length === 0 && onlySearch(paths) ? cache.sought : undefined;
  }

  /** The `soughtHere` of every cursor in the payload that has one. */
  get soughtAnywhere(): NameFinder | undefined {
    return this.cache.sought;
  }

  /**
   * An object is ordinary if the masks inside each field depend on that field's name alone, so that `field` holds for
   * it. A union wrapper and a possible key-value pair are not ordinary: use `apply` on those. `hints` combines what
   * `hintsIn` says of the object's field names.
   */
  isOrdinaryObject(hints: number, fieldCount: number, isItem: boolean): boolean {
    if (this.masking.paths.size === 0) return true;
    if (fieldCount === 1 && hints & NAME_HINT.unionBranch) return false;
    if (isItem) return !(hints & NAME_HINT.itemKey);
    return !(fieldCount === 2 && hints & NAME_HINT.pairValue && hints & NAME_HINT.pairKey);
  }

  /** The masks inside a field of an ordinary object. `aliases` are the field's other names in a schema. */
  field(name: string, aliases: readonly string[] = []): MaskCursor | undefined {
    const { paths, keeps } = this.masking;
    return this.cache.cursorFor({
      paths: intoField(paths, name, aliases),
      keeps: keeps.map((kept) => keptInside(kept, name)),
    });
  }

  /** The masks inside each item of a list. It holds if `treatsItemsAlike`, and the list's first item is an object. */
  item(): MaskCursor | undefined {
    const { paths, keeps } = this.masking;
    return this.cache.cursorFor({
      paths: intoItem(paths, [{ members: [] }], 0, false),
      keeps: keeps.map((kept) => keptInside(kept, 0)),
    });
  }

  /** Masks the value at this place in the usual way, which works for every kind of value but is slower. */
  apply(json: string, notes: Notes | undefined, isItem: boolean): Visible {
    return maskJson(json, this.masking, notes, isItem);
  }
}

function isIndex(step: unknown): boolean {
  return typeof step === "number" || (typeof step === "string" && /^\d+$/.test(step));
}

const EVERYTHING: Masking = { paths: new Set([null]), keeps: [] };

/** Gives equal masks the same cursor, so that readers can cache by cursor, even in a recursive schema. */
class CursorCache {
  private readonly numbers = new Map<PathRest | KeptRest, number>();
  private readonly cursors = new Map<string, MaskCursor>();

  constructor(readonly sought: NameFinder | undefined) {}

  cursorFor(found: Masking): MaskCursor | undefined {
    const masking = hidesEverything(found)
      ? EVERYTHING
      : { paths: found.paths, keeps: found.keeps.filter(({ paths }) => !paths.has(null)) };
    if (hidesNothing(masking)) return undefined;
    const keeps = masking.keeps.map(({ paths, isOnPath }) => [this.numbersOf(paths), isOnPath]);
    const key = JSON.stringify([this.numbersOf(masking.paths), keeps]);
    const cursor = this.cursors.get(key) ?? new MaskCursor(masking, this);
    this.cursors.set(key, cursor);
    return cursor;
  }

  private numbersOf(paths: ReadonlySet<PathRest | KeptRest>): number[] {
    for (const path of paths) if (!this.numbers.has(path)) this.numbers.set(path, this.numbers.size);
    return Array.from(paths, (path) => this.numbers.get(path) as number).sort((a, b) => a - b);
  }
}
