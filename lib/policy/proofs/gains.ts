import { without } from "@/lib/collections/lists";
import { type Access, accessFor } from "@/lib/policy/access";
import { type Action, actionsOf, hasNames, type Resource } from "@/lib/policy/actions";
import type { Policy } from "@/lib/policy/policy";
import { admitsSample, type RecordScope } from "@/lib/policy/record-rules";
import type { Permission } from "@/lib/policy/role";
import { type SelectorList, selectorList } from "@/lib/policy/selector";
import { UNKNOWN, type Unknown } from "./budget";
import { type ExampleField, sampleOf } from "./example-record";
import { NAMES_OF } from "./name-spaces";
import { type ClusterChoice, exactly, type Prover, type Region, type Witness } from "./prover";
import { hardestRecords } from "./records";
import { type Use, usesOf } from "./uncovered";

/** What one set of permissions allows on one name, and another does not. The real evaluator has confirmed it. */
export interface Gain extends Witness {
  readonly resource: Resource;
  readonly actions: readonly Action[];
  /** If a record rule is involved, a record that only the first set admits. `actions` then has `viewMessages`. */
  readonly record?: readonly ExampleField[];
}

/** A question that got no answer: whether anything is gained on the names that this selector matches. */
export interface OpenQuestion {
  readonly resource: Resource;
  readonly selector: string;
}

export interface GainsQuery extends ClusterChoice {
  /** Supplies the restrictions on Tyto's own topics. Its roles and bindings are not used. */
  policy: Policy;
  has: readonly Permission[];
  had: readonly Permission[];
  /** The permissions of `has` that may add something. Leave out those that `had` holds as they are. */
  candidates: readonly Permission[];
}

/** The topics on which Tyto denies some of what roles grant. */
export function ownTopicWitnesses({ auditTopic, stateTopic }: Policy): Witness[] {
  return [auditTopic, stateTopic].flatMap((topic) => topic ?? []);
}

/** The access of someone who holds exactly these permissions, under the policy's restrictions on Tyto's own topics. */
export function accessWith(policy: Policy, permissions: readonly Permission[]): Access {
  return accessFor({ ...policy, roles: new Map([["", { name: "", permissions }]]) }, { kind: "role", name: "" });
}

/**
 * Finds what `has` allows and `had` does not, on any name that could exist. Each selector of each permission that adds
 * something gives an example. It yields after every question, if only undefined, so that the caller can pause.
 */
export function* gainsOf(prover: Prover, query: GainsQuery): Generator<Gain | OpenQuestion | undefined> {
  const { budget } = prover;
  const judge = createJudge(prover, query);
  const ownTopics = ownTopicWitnesses(query.policy);
  const ownRegions = ownTopics.map(({ cluster, name }) => ({ includes: exactly(name), clusters: exactly(cluster) }));

  function gainIn(part: Region, resource: Resource, { action, alsoGrantedBy }: Use): Gain | Unknown | undefined {
    const outside = [...alsoGrantedBy, ...(resource === "topics" ? ownRegions : [])];
    const witness = prover.findOn(query, { space: NAMES_OF[resource], inside: [part], outside });
    if (!witness) return undefined;
    // An example can be long, and the evaluator will match it against these selectors too, so count that work first.
    for (const permission of query.has) if (permission.resource === resource) prover.contains(permission, witness);
    const gain = judge(resource, witness);
    return gain !== UNKNOWN && gain?.actions.includes(action) ? gain : UNKNOWN;
  }

  for (const permission of query.candidates) {
    const { resource } = permission;
    const openFor = ({ includes }: Region): OpenQuestion => ({
      resource,
      selector: includes?.selectors[0]?.text ?? "*",
    });
    const uses = budget.ask(() => usesOf(prover, permission, query.had));
    yield uses === UNKNOWN ? openFor(permission) : undefined;
    if (uses === UNKNOWN) continue;
    for (const part of partsOf(permission)) {
      const found: Action[] = [];
      for (const use of uses) {
        if (found.includes(use.action)) continue;
        const gain = budget.ask(() => gainIn(part, resource, use));
        if (gain && gain !== UNKNOWN) found.push(...gain.actions);
        yield gain === UNKNOWN ? openFor(part) : gain;
      }
      if (budget.isSpent) {
        yield openFor(part);
        break;
      }
    }
  }
  // Reading one of these also depends on `canManageKowl`, so any change of permissions may change it.
  for (const topic of ownTopics.filter(({ cluster }) => query.onEveryCluster || cluster === query.cluster)) {
    const gain = budget.ask(() => judge("topics", topic));
    yield gain === UNKNOWN ? { resource: "topics", selector: "*" } : gain;
  }
}

/** Splits a permission into one region for each pair of a name selector and a cluster selector. */
function* partsOf({ includes, excludes, clusters }: Region): Generator<Region> {
  const singles = (list?: SelectorList): (SelectorList | undefined)[] =>
    list?.selectors.map((selector) => selectorList([selector])) ?? [undefined];
  const onClusters = singles(clusters);
  for (const names of singles(includes)) {
    for (const cluster of onClusters) yield { includes: names, excludes, clusters: cluster };
  }
}

/** Returns a function that asks the real evaluator what is gained on one name. */
function createJudge(
  prover: Prover,
  { policy, has, had }: GainsQuery,
): (resource: Resource, witness: Witness) => Gain | Unknown | undefined {
  const accessOf = (permissions: readonly Permission[]): Access => {
    // The evaluator indexes the selectors when it is first asked.
    for (const { includes } of permissions) prover.budget.spend(1 + (includes?.selectors.length ?? 0));
    return accessWith(policy, permissions);
  };
  let sides: { now: Access; earlier: Access } | undefined;
  return (resource, { cluster, name }) => {
    const { now, earlier } = (sides ??= { now: accessOf(has), earlier: accessOf(had) });
    const actionsFor = (access: Access): readonly Action[] =>
      access.actionsOn(resource, cluster, hasNames(resource) ? name : undefined);
    const added = without(actionsFor(now), actionsFor(earlier));
    const record =
      resource === "topics"
        ? newRecord(prover, now.recordScopeOn(cluster, name), earlier.recordScopeOn(cluster, name))
        : undefined;
    if (record === UNKNOWN) return UNKNOWN;
    const actions = actionsOf(resource).filter(
      (action) => added.includes(action) || (record && action === "viewMessages"),
    );
    return actions.length > 0 ? { resource, cluster, name, actions, record } : undefined;
  };
}

/** A record that only the scope `now` admits. Undefined if there is none, or if no rule is involved. */
function newRecord(
  prover: Prover,
  now: RecordScope,
  earlier: RecordScope,
): readonly ExampleField[] | Unknown | undefined {
  if (earlier === "all" || (now === "all" && earlier.length === 0)) return undefined;
  let isInDoubt = false;
  for (const rule of now === "all" ? [undefined] : now) {
    for (const { fields, admittedBy } of hardestRecords(prover, rule, earlier)) {
      if (admittedBy.length > 0) continue;
      const sample = sampleOf(fields);
      if (admitsSample(now, sample) && !admitsSample(earlier, sample)) return fields;
      isInDoubt = true;
    }
  }
  return isInDoubt ? UNKNOWN : undefined;
}
