import type { Action } from "@/lib/policy/actions";
import { actionsOfPermission, type Permission } from "@/lib/policy/role";
import type { Prover } from "./prover";
import { hardestRecords } from "./records";

/** Something that a permission grants, with the other permissions that grant it too wherever they apply. */
export interface Use {
  readonly action: Action;
  readonly alsoGrantedBy: readonly Permission[];
}

/**
 * Reduces "does this permission add anything to the others?" to questions about names alone. It adds nothing exactly if,
 * for each use, the permissions in `alsoGrantedBy` together cover all of its names and clusters. Actions that the same
 * permissions grant have the same answer, so only one of them is listed.
 */
export function usesOf(prover: Prover, permission: Permission, others: readonly Permission[]): Use[] {
  const uses = new Map<string, Use>();
  const add = (action: Action, grants: (other: Permission) => boolean): void => {
    prover.budget.spend(others.length);
    const granting = others.map((other) => other.actions.has(action) && grants(other));
    const key = granting.map(Number).join("");
    if (!uses.has(key)) uses.set(key, { action, alsoGrantedBy: others.filter((_, index) => granting[index]) });
  };
  for (const action of actionsOfPermission(permission)) {
    const rules = action === "viewMessages" ? others.flatMap(({ records }) => records ?? []) : [];
    const records = rules.length > 0 ? hardestRecords(prover, permission.records, rules) : [];
    if (records.length === 0) add(action, () => true);
    for (const { admittedBy } of records) {
      const admitting = new Set(admittedBy);
      add(action, (other) => !other.records || admitting.has(other.records));
    }
  }
  return [...uses.values()];
}
