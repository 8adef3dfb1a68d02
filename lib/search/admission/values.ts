import {
  everythingSelector,
  exactSelector,
  expressionSelector,
  type Selector,
  selectorList,
  type SelectorList,
} from "@/lib/policy/selector";
import type { PlainSelector } from "./plain-rules";

/** RE2 is slow next to the rest of a scan, and a field such as a tenant has few values. So answers are remembered. */
const REMEMBERED = { texts: 1024, characters: 100 };

/** Rebuilds the values of a condition, for use in one scan. */
export function valuesOf(plain: readonly PlainSelector[]): SelectorList {
  const list = selectorList(plain.map(selectorOf));
  if (plain.every(({ kind }) => kind !== "expression")) return list;
  const known = new Map<string, Selector | null>();
  const find = (text: string): Selector | undefined => {
    let found = known.get(text);
    if (found === undefined) {
      found = list.find(text) ?? null;
      if (known.size < REMEMBERED.texts && text.length <= REMEMBERED.characters) known.set(text, found);
    }
    return found ?? undefined;
  };
  return { ...list, find };
}

function selectorOf({ kind, text, place }: PlainSelector): Selector {
  if (kind === "everything") return everythingSelector(place);
  if (kind === "exact") return exactSelector(text, place);
  // The slashes are optional around an expression that contains `.*` or `.+`.
  return expressionSelector(/^\/(.+)\/$/s.exec(text)?.[1] ?? text, text, place);
}
