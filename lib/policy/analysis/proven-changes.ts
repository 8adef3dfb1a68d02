import { without } from "@/lib/collections/lists";
import type { Action, Resource } from "@/lib/policy/actions";
import type { Policy } from "@/lib/policy/policy";
import { describeRecord } from "@/lib/policy/proofs/example-record";
import { gainsOf, type OpenQuestion } from "@/lib/policy/proofs/gains";
import type { ClusterChoice, Prover } from "@/lib/policy/proofs/prover";
import type { Permission, Role } from "@/lib/policy/role";
import { type Cohort, fingerprintOfPermission } from "./cohorts";
import type { Checkpoint } from "./name-classes";

export type Direction = "gains" | "loses";

/** A name on which a change shows. It is worked out from the selectors, and need not exist. */
export interface Example {
  cluster: string;
  /** Empty for a resource without names. */
  name: string;
  /** If the change depends on a record rule, a description of a record that it affects. */
  record?: string;
}

export interface ProvenChange {
  direction: Direction;
  resource: Resource;
  actions: Action[];
  examples: Example[];
}

export interface Proof {
  /** What changes on any name that could exist. If this and `unknown` are both empty, nothing does. */
  proven: ProvenChange[];
  /** The first question for each direction and resource that the limits on proofs left without an answer. */
  unknown: (OpenQuestion & { direction: Direction })[];
}

/** Returns a function that proves what a cohort gains and loses. `policy` says which topics are Tyto's own. */
export function createCohortProver(
  prover: Prover,
  policy: Policy,
  { cluster, onEveryCluster }: ClusterChoice,
  checkpoint?: Checkpoint,
): (cohort: Cohort) => Promise<Proof> {
  const fingerprints = new Map<Permission, string>();
  const fingerprintOf = (permission: Permission): string => {
    const fingerprint = fingerprints.get(permission) ?? fingerprintOfPermission(permission);
    fingerprints.set(permission, fingerprint);
    return fingerprint;
  };
  const permissionsOf = (roles: readonly Role[]): Permission[] => roles.flatMap(({ permissions }) => permissions);

  return async ({ before, after }) => {
    const changes = new Map<string, ProvenChange>();
    const examplesSeen = new Set<string>();
    const unknown = new Map<string, Proof["unknown"][number]>();
    for (const [direction, roles, otherRoles] of [
      ["gains", after, before],
      ["loses", before, after],
    ] as const) {
      const had = permissionsOf(otherRoles);
      const unchanged = new Set(permissionsOf(without(otherRoles, roles)).map(fingerprintOf));
      const candidates = permissionsOf(without(roles, otherRoles)).filter(
        (each) => !unchanged.has(fingerprintOf(each)),
      );
      const query = { policy, cluster, onEveryCluster, has: permissionsOf(roles), had, candidates };
      for (const found of gainsOf(prover, query)) {
        await checkpoint?.();
        if (!found) continue;
        const { resource } = found;
        if ("selector" in found) {
          if (!unknown.has(direction + resource)) unknown.set(direction + resource, { direction, ...found });
          continue;
        }
        const key = [direction, ...found.actions].join();
        const exampleKey = JSON.stringify([key, found.cluster, found.name]);
        if (examplesSeen.has(exampleKey)) continue;
        examplesSeen.add(exampleKey);
        const change = changes.get(key) ?? { direction, resource, actions: [...found.actions], examples: [] };
        const record = found.record && describeRecord(found.record);
        change.examples.push({ cluster: found.cluster, name: found.name, record });
        changes.set(key, change);
      }
    }
    return { proven: [...changes.values()], unknown: [...unknown.values()] };
  };
}
