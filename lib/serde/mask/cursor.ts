// Lets a reader apply masks while it walks through a payload's bytes. The rules themselves stay in shapes.ts: a cursor
// asks them once for each field name, and remembers the answer.
import type { MaskedField } from "@/lib/policy/masks";
import { type Notes, withNote } from "@/lib/serde/notes";
import { maskJson, type Visible } from "./index";
import { KEY_NAME } from "./pairs";
import { looseName, type PathRest, type Paths, pathsOf } from "./paths";
import type { RawMember } from "./raw-json";
import { intoItem, intoMembers, isUnionWrapper } from "./shapes";

/** What a field's name suggests about the object that it is in. Each is one bit, so that a reader can combine them. */
const NAME_HINT = { unionBranch: 1, pairValue: 2, pairKey: 4, itemKey: 8 };

const memberNamed = (name: string): RawMember => ({ token: "", name, value: "null" });

export function hintsIn(name: string): number {
  const loose = looseName(name);
  let hints = 0;
  if (isUnionWrapper([memberNamed(name)])) hints |= NAME_HINT.unionBranch;
  if (loose === "value") hints |= NAME_HINT.pairValue;
  if (loose === "key" || loose === "name") hints |= NAME_HINT.pairKey;
  if (KEY_NAME.test(loose)) hints |= NAME_HINT.itemKey;
  return hints;
}

/**
 * An object is ordinary if the masks inside each field depend on that field's name alone, so that `MaskCursor.field`
 * holds for it. A union wrapper and a possible key-value pair are not ordinary: use `MaskCursor.apply` on those.
 */
export function isOrdinaryObject(hints: number, fieldCount: number, isItem: boolean): boolean {
  if (fieldCount === 1 && hints & NAME_HINT.unionBranch) return false;
  if (isItem) return !(hints & NAME_HINT.itemKey);
  return !(fieldCount === 2 && hints & NAME_HINT.pairValue && hints & NAME_HINT.pairKey);
}

/** The masks that apply at one place in a payload. A place that no mask reaches has no cursor. */
export class MaskCursor {
  readonly hidesAll: boolean;
  /** False if a mask names an index, as in `cards[0]`. */
  readonly treatsItemsAlike: boolean;

  static forRoot(steps: readonly MaskedField["steps"][]): MaskCursor | undefined {
    return new CursorCache().cursorFor(pathsOf(steps));
  }

  constructor(
    private readonly paths: Paths,
    private readonly cache: CursorCache,
  ) {
    this.hidesAll = paths.has(null);
    this.treatsItemsAlike = [...paths].every((path) => !/^\d+$/.test(String(path?.step)));
  }

  /** The masks inside a field of an ordinary object. `aliases` are the field's other names in a schema. */
  field(name: string, aliases: readonly string[] = []): MaskCursor | undefined {
    // An object with three fields is always ordinary, unless it is an item of a list.
    const members = [memberNamed(name), memberNamed(""), memberNamed("")];
    const notes = withNote(undefined, { kind: "aliases", byShownName: new Map([[name, aliases]]) });
    return this.cache.cursorFor(intoMembers(this.paths, members, notes, false)[0] as Paths);
  }

  /** The masks inside each item of a list. It holds if `treatsItemsAlike`, and the list's first item is an object. */
  item(): MaskCursor | undefined {
    return this.cache.cursorFor(intoItem(this.paths, [{ members: [] }], 0));
  }

  /** Masks the value at this place in the usual way, which works for every kind of value but is slower. */
  apply(json: string, notes: Notes | undefined, isItem: boolean): Visible {
    return maskJson(json, this.paths, notes, isItem);
  }
}

/** Gives equal sets of paths the same cursor, so that readers can cache by cursor, even in a recursive schema. */
class CursorCache {
  private readonly numbers = new Map<PathRest, number>();
  private readonly cursors = new Map<string, MaskCursor>();

  cursorFor(paths: Paths): MaskCursor | undefined {
    if (paths.size === 0) return undefined;
    for (const path of paths) if (!this.numbers.has(path)) this.numbers.set(path, this.numbers.size);
    const key = Array.from(paths, (path) => this.numbers.get(path))
      .sort()
      .join();
    const cursor = this.cursors.get(key) ?? new MaskCursor(paths, this);
    this.cursors.set(key, cursor);
    return cursor;
  }
}
