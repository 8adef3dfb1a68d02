import type { Automaton, AutomatonState } from "./automaton";
import type { Budget } from "./budget";
import { PLAIN_CHARACTERS } from "./name-spaces";
import { LAST_CODE_POINT } from "./program";

export interface NameSearch {
  /** The name must match all of these, and none of `avoiding`. */
  matching: readonly Automaton[];
  avoiding: readonly Automaton[];
  isAnyText: boolean;
  maxLength: number;
}

/** The start of a name, with the state that it puts each automaton in: first those of `matching`, then the others. */
interface Prefix {
  text: string;
  states: readonly AutomatonState[];
}

const ASCII = Array.from({ length: 128 }, (_, index) => (index + 0x21) % 128);
const SURROGATES = { first: 0xd800, last: 0xdfff };
/** Tried before the other characters outside ASCII, the first of which is a control character. */
const E_ACUTE = 0xe9;
/** What a prefix costs in steps, on top of one for each automaton. */
const STEPS_PER_PREFIX = 4;

/**
 * Returns a shortest name that fits, or undefined if there is none. It runs all the automata side by side, breadth
 * first. Prefixes that lead to the same states have the same future, so only the first of them is followed.
 */
export function searchName(search: NameSearch, budget: Budget): string | undefined {
  const { matching, avoiding, isAnyText, maxLength } = search;
  const automata = [...matching, ...avoiding];
  const characters = distinctCharacters(automata, isAnyText, budget);
  const fits = ({ states }: Prefix): boolean =>
    states.every((state, index) => automata[index]?.accepts(state) === index < matching.length);

  function extend({ states }: Prefix, code: number): AutomatonState[][] {
    let combinations: AutomatonState[][] = [[]];
    for (const [index, automaton] of automata.entries()) {
      const next = automaton.step(states[index] ?? automaton.start, code);
      const mustMatch = index < matching.length;
      const isBoundToMatch = next.matchesRest === "any" || (next.matchesRest === "line" && !isAnyText);
      if (mustMatch ? next.threads.length === 0 : isBoundToMatch) return [];
      if (mustMatch && next.threads.length > 1) {
        budget.spend(combinations.length * next.threads.length * (STEPS_PER_PREFIX + automata.length));
        combinations = combinations.flatMap((earlier) => automaton.partsOf(next).map((part) => [...earlier, part]));
      } else {
        for (const combination of combinations) combination.push(next);
      }
    }
    return combinations;
  }

  const empty: Prefix = { text: "", states: automata.map(({ start }) => start) };
  if (fits(empty)) return "";
  const seen = new Set<string>();
  let prefixes = [empty];
  for (let length = 1; length <= maxLength && prefixes.length > 0; length++) {
    const longer: Prefix[] = [];
    for (const prefix of prefixes) {
      budget.spend(characters.length * (STEPS_PER_PREFIX + automata.length));
      for (const code of characters) {
        for (const states of extend(prefix, code)) {
          const key = states.map(({ id }) => id).join();
          if (seen.has(key)) continue;
          seen.add(key);
          const extended = { text: prefix.text + String.fromCodePoint(code), states };
          if (fits(extended)) return extended.text;
          longer.push(extended);
        }
      }
    }
    prefixes = longer;
  }
  return undefined;
}

/** One character for each kind that the automata can tell apart, the most readable first. */
function distinctCharacters(automata: readonly Automaton[], isAnyText: boolean, budget: Budget): number[] {
  const candidates = new Set(PLAIN_CHARACTERS);
  if (isAnyText) {
    for (const code of [...ASCII, E_ACUTE, ASCII.length, SURROGATES.last + 1]) candidates.add(code);
    // Outside ASCII, a new kind of character can begin only where a range of some set begins, or just after one ends.
    for (const set of automata.flatMap(({ sets }) => sets)) {
      budget.spend(set.length);
      for (const [index, bound] of set.entries()) {
        const code = index % 2 === 0 ? bound : bound + 1;
        if (code <= LAST_CODE_POINT && (code < SURROGATES.first || code > SURROGATES.last)) candidates.add(code);
      }
    }
  }
  budget.spend(candidates.size * (1 + automata.length));
  const byClasses = new Map<string, number>();
  for (const code of candidates) {
    const classes = automata.map((automaton) => automaton.classOf(code)).join();
    if (!byClasses.has(classes)) byClasses.set(classes, code);
  }
  return [...byClasses.values()];
}
