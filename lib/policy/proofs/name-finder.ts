import type { Selector, SelectorList } from "@/lib/policy/selector";
import { Automaton } from "./automaton";
import type { Budget } from "./budget";
import { searchName } from "./name-search";
import { canBeNamed, EMPTY_NAME, type NameSpace } from "./name-spaces";
import { programOf, programOfText } from "./program";

/** What is asked of a name: to match every selector of `matching`, and none of `avoiding`. */
export interface NameConstraints {
  readonly matching: readonly Selector[];
  readonly avoiding: readonly Selector[];
}

/** RE2 gets through about this many pairs of an instruction and a character in the time of one step. */
const RE2_WORK_PER_STEP = 32;

/** Finds names that fit constraints. It keeps its automata and answers, because a comparison asks much the same often. */
export class NameFinder {
  private readonly automata = new Map<string, Automaton>();
  private readonly answers = new Map<string, string | undefined>();
  private readonly sizes = new Map<SelectorList, number>();

  constructor(private readonly budget: Budget) {}

  /** Returns a short, readable name that fits, or undefined if no name in the space does. */
  find(space: NameSpace, constraints: NameConstraints): string | undefined {
    const { matching, avoiding } = constraints;
    this.budget.spend(1 + matching.length + avoiding.length);
    const fits = (name: string): boolean =>
      canBeNamed(space, name) &&
      matching.every((selector) => this.matches(selector, name)) &&
      !avoiding.some((selector) => this.matches(selector, name));
    const exact = matching.find(({ kind }) => kind === "exact");
    if (exact) return fits(exact.text) ? exact.text : undefined;

    const [wanted, unwanted] = [matching.map(({ text }) => text), avoiding.map(({ text }) => text)];
    if (unwanted.some((text) => text === "*" || wanted.includes(text))) return undefined;
    const key = JSON.stringify([space.id, wanted, unwanted]);
    this.budget.spend(key.length / RE2_WORK_PER_STEP);
    if (!this.answers.has(key)) {
      const shortest = this.search(space, constraints);
      this.answers.set(key, shortest && (roundedOff(shortest).find(fits) ?? shortest));
    }
    return this.answers.get(key);
  }

  /** `list.find`, with its work counted. */
  selectorFor(list: SelectorList, name: string): Selector | undefined {
    const size = this.sizes.get(list) ?? list.selectors.reduce((sum, selector) => sum + sizeOf(selector), 0);
    this.sizes.set(list, size);
    this.budget.spend(1 + (size * (name.length + 1)) / RE2_WORK_PER_STEP);
    return list.find(name);
  }

  private matches(selector: Selector, name: string): boolean {
    this.budget.spend((sizeOf(selector) * (name.length + 1)) / RE2_WORK_PER_STEP);
    return selector.matches(name);
  }

  private search({ isAnyText, maxLength, forbidden }: NameSpace, constraints: NameConstraints): string | undefined {
    const automataOf = (selectors: readonly Selector[]): Automaton[] =>
      selectors.filter(({ kind }) => kind !== "everything").map((selector) => this.automatonOf(selector));
    const search = (inAnyText: boolean, impossible?: Selector): string | undefined => {
      const matching = automataOf(constraints.matching);
      const avoiding = automataOf([...constraints.avoiding, ...(impossible ? [impossible] : [])]);
      return searchName({ matching, avoiding, isAnyText: inAnyText, maxLength }, this.budget);
    };
    // An ordinary name makes a better example than an empty one or one with a line feed, even if it is longer.
    return isAnyText ? (search(false, EMPTY_NAME) ?? search(true, forbidden)) : search(false, forbidden);
  }

  private automatonOf({ text, expression }: Selector): Automaton {
    let automaton = this.automata.get(text);
    if (!automaton) {
      this.budget.spend(text.length);
      const program = expression ? programOf(expression, (steps) => this.budget.spend(steps)) : programOfText(text);
      automaton = new Automaton(program, this.budget);
      this.automata.set(text, automaton);
    }
    return automaton;
  }
}

function sizeOf({ expression }: Selector): number {
  return expression?.programSize() ?? 0;
}

/** Variants of a name that do not begin or end with a separator: `finance-x` reads better than `finance-`. */
function roundedOff(name: string): string[] {
  const start = /^[.-]/.test(name) ? "x" : "";
  const end = /[._-]$/.test(name) ? "x" : "";
  return start || end ? [start + name + end, name + end, start + name] : [];
}
