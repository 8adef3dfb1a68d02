import type { Context } from "@/lib/gate/operation";
import type { MaskView } from "@/lib/operations/admin/masks.schemas";
import type { FieldPath, Mask } from "@/lib/policy/masks";
import type { Selector } from "@/lib/policy/selector";

export function writtenPathsOf({ keep, fields }: Mask): readonly FieldPath[] {
  return keep ?? fields;
}

export function describeMask(mask: Mask, cluster: string, { access }: Context): MaskView {
  const [includes, excludes] = [mask.includes.selectors, mask.excludes?.selectors ?? []];
  const isShown = ({ kind, text }: Selector): boolean =>
    kind !== "exact" || access.can({ action: "seeTopic", cluster, name: text });
  return {
    place: mask.place,
    includes: includes.filter(isShown).map(({ text }) => text),
    excludes: excludes.filter(isShown).map(({ text }) => text),
    namesHiddenTopics: ![...includes, ...excludes].every(isShown),
    kind: mask.keep ? "keep" : "fields",
    paths: writtenPathsOf(mask).map(({ text }) => text),
  };
}
