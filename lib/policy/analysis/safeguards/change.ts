import type { Policy } from "@/lib/policy/policy";
import type { ClusterChoice, Prover, Region, Witness } from "@/lib/policy/proofs/prover";

/** A change to something that restrains access without being a permission. */
export interface SafeguardChange {
  kind: "mask" | "approval" | "request";
  /** `unknown` if the limits on proofs left open whether the safeguard changes. */
  effect: "loosens" | "tightens" | "unknown";
  /** A sentence for people to read. */
  text: string;
}

export interface SafeguardComparison extends ClusterChoice {
  before: Policy;
  after: Policy;
  prover: Prover;
}

/** Names the example's cluster, unless it is the one that is being compared. */
export function inClusterOf({ cluster }: Witness, choice: ClusterChoice): string {
  return cluster === choice.cluster ? "" : ` in cluster ${cluster}`;
}

export function fingerprintOfRegion({ includes, excludes, clusters }: Region): string {
  return JSON.stringify([includes, excludes, clusters].map((list) => list?.selectors.map(({ text }) => text)));
}
