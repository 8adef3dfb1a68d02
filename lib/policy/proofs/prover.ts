import { exactSelector, type Selector, type SelectorList, selectorList } from "@/lib/policy/selector";
import { Budget, type ProofLimits } from "./budget";
import { type NameConstraints, NameFinder } from "./name-finder";
import { ANY_TEXT, CLUSTER_NAMES, type NameSpace, NO_PLACE } from "./name-spaces";

/**
 * The names, and the clusters, that something applies to. Permissions, masks and approval rules all have this shape. A
 * missing `includes` or `clusters` means all.
 */
export interface Region {
  readonly includes?: SelectorList;
  readonly excludes?: SelectorList;
  readonly clusters?: SelectorList;
}

/** A name on a cluster. The name is empty for a resource that has no names. */
export interface Witness {
  readonly cluster: string;
  readonly name: string;
}

/** Asks for a name on a cluster that is in every region of `inside`, and in none of `outside`. */
export interface RegionQuery {
  readonly space: NameSpace;
  readonly inside: readonly Region[];
  readonly outside: readonly Region[];
}

/** The clusters that a comparison covers: this one alone, or all of them, with examples from this one if it has any. */
export interface ClusterChoice {
  readonly cluster: string;
  readonly onEveryCluster?: boolean;
}

/** One case of a search, as the constraints that it puts on the name and on the cluster. */
type Case = Readonly<Record<keyof Witness, NameConstraints>>;

const UNCONSTRAINED: NameConstraints = { matching: [], avoiding: [] };
/** What a case costs in steps, on top of one for each of its constraints. */
const STEPS_PER_CASE = 10;

export function exactly(name: string): SelectorList {
  return selectorList([exactSelector(name, NO_PLACE)]);
}

/**
 * Answers questions about every name that could exist. Call its methods inside `budget.ask`.
 *
 * Running all of a policy's selectors side by side would take exponential time, and few of them matter to any one
 * question. So the prover guesses a name, and lets the real selectors judge it. If one of them objects, that selector
 * becomes a constraint on the next guess. A guess that nothing objects to is the answer. If the constraints leave no
 * name to guess, that proves that there is none.
 */
export class Prover {
  readonly budget: Budget;
  private readonly names: NameFinder;

  constructor(limits: ProofLimits) {
    this.budget = new Budget(limits);
    this.names = new NameFinder(this.budget);
  }

  /** Returns a name and cluster that fit the query, or undefined if there are none. */
  find(query: RegionQuery, clusterNames = CLUSTER_NAMES): Witness | undefined {
    const pending: Case[] = [{ name: UNCONSTRAINED, cluster: UNCONSTRAINED }];
    for (let current = pending.pop(); current; current = pending.pop()) {
      const cluster = this.names.find(clusterNames, current.cluster);
      const name = cluster === undefined ? undefined : this.names.find(query.space, current.name);
      if (cluster === undefined || name === undefined) continue;
      const guess = { cluster, name };
      const cases = this.casesToEnter(query.inside, guess, current) ?? this.casesToLeave(query.outside, guess, current);
      if (!cases) return guess;
      for (const next of cases.reverse()) pending.push(next);
    }
    return undefined;
  }

  /** Like `find`, on the chosen clusters. */
  findOn({ cluster, onEveryCluster }: ClusterChoice, query: RegionQuery): Witness | undefined {
    // The chosen cluster is taken as it is. If a name that no cluster can have were ruled out, nothing would be found.
    const here = this.find({ ...query, inside: [{ clusters: exactly(cluster) }, ...query.inside] }, ANY_TEXT);
    if (here || !onEveryCluster) return here;
    const dependsOnCluster = [...query.inside, ...query.outside].some(({ clusters }) => clusters);
    return dependsOnCluster ? this.find(query) : undefined;
  }

  contains({ includes, excludes, clusters }: Region, { cluster, name }: Witness): boolean {
    this.budget.spend(1);
    return (
      (!includes || !!this.names.selectorFor(includes, name)) &&
      (!clusters || !!this.names.selectorFor(clusters, cluster)) &&
      !(excludes && this.names.selectorFor(excludes, name))
    );
  }

  /** If one of the regions lacks the guess, returns the cases that could put a new guess into that region. */
  private casesToEnter(regions: readonly Region[], guess: Witness, current: Case): Case[] | undefined {
    for (const { includes, excludes, clusters } of regions) {
      if (clusters && !this.names.selectorFor(clusters, guess.cluster)) {
        return clusters.selectors.map((selector) => this.refine(current, "cluster", "matching", selector));
      }
      if (includes && !this.names.selectorFor(includes, guess.name)) {
        return includes.selectors.map((selector) => this.refine(current, "name", "matching", selector));
      }
      const exclusion = excludes && this.names.selectorFor(excludes, guess.name);
      if (exclusion) return [this.refine(current, "name", "avoiding", exclusion)];
    }
    return undefined;
  }

  /**
   * If one of the regions has the guess, returns the cases that could take a new guess out of that region: the name
   * escapes the selector that included it, or is excluded, or the cluster escapes the selector that matched it.
   */
  private casesToLeave(regions: readonly Region[], guess: Witness, current: Case): Case[] | undefined {
    const waysOut = ({ includes, excludes, clusters }: Region): number =>
      (includes ? 1 : 0) + (clusters ? 1 : 0) + (excludes?.selectors.length ?? 0);
    const [region] = regions.filter((each) => this.contains(each, guess)).sort((a, b) => waysOut(a) - waysOut(b));
    if (!region) return undefined;

    const byName = region.includes && this.selectorOf(region.includes, guess.name, current.name);
    const byCluster = region.clusters && this.selectorOf(region.clusters, guess.cluster, current.cluster);
    const here = byCluster ? this.refine(current, "cluster", "matching", byCluster) : current;
    const included = byName ? this.refine(here, "name", "matching", byName) : here;
    return [
      ...(byName ? [this.refine(here, "name", "avoiding", byName)] : []),
      ...(region.excludes?.selectors ?? []).map((selector) => this.refine(included, "name", "matching", selector)),
      ...(byCluster ? [this.refine(current, "cluster", "avoiding", byCluster)] : []),
    ];
  }

  /**
   * A selector of the list that matches the name. One that the name is required to match is best, because escaping it is
   * plainly impossible. So a selector that two policies share needs no search, however intricate it is.
   */
  private selectorOf(list: SelectorList, name: string, { matching }: NameConstraints): Selector | undefined {
    const found = this.names.selectorFor(list, name);
    if (matching.some(({ text }) => text === found?.text)) return found;
    this.budget.spend(list.selectors.length);
    return list.selectors.find(({ text }) => matching.some((required) => required.text === text)) ?? found;
  }

  private refine(current: Case, part: keyof Case, how: keyof NameConstraints, selector: Selector): Case {
    const selectors = current[part][how];
    this.budget.spend(STEPS_PER_CASE + selectors.length);
    if (selectors.some(({ kind, text }) => kind === selector.kind && text === selector.text)) return current;
    return { ...current, [part]: { ...current[part], [how]: [...selectors, selector] } };
  }
}
