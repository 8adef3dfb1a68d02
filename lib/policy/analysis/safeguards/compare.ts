import type { Checkpoint } from "@/lib/policy/analysis/name-classes";
import { changedApprovals } from "./approvals";
import type { SafeguardChange, SafeguardComparison } from "./change";
import { weakenedMasks } from "./masks";
import { changedRequestableRoles } from "./requestable";

const ORDER: readonly SafeguardChange["effect"][] = ["loosens", "unknown", "tightens"];

/** How masks, approval rules and requestable roles differ. What loosens comes first. */
export async function compareSafeguards(
  comparison: SafeguardComparison,
  checkpoint?: Checkpoint,
): Promise<SafeguardChange[]> {
  const changes = new Map<string, SafeguardChange>();
  for (const find of [changedApprovals, weakenedMasks, changedRequestableRoles]) {
    for (const change of find(comparison)) {
      await checkpoint?.();
      if (change) changes.set(change.text, change);
    }
  }
  return [...changes.values()].sort((a, b) => ORDER.indexOf(a.effect) - ORDER.indexOf(b.effect));
}
