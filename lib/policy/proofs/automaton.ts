import type { Budget } from "./budget";
import {
  type CharacterSet,
  conditionsBetween,
  type Instruction,
  LAST_CODE_POINT,
  LINE_FEED,
  type Neighbour,
  neighbourOf,
  type Program,
  setHas,
} from "./program";

/** Where a program can be after it has read the start of a name. */
export interface AutomatonState {
  readonly id: number;
  /** The instructions at which the program goes on. With none, no name that starts this way matches. */
  readonly threads: readonly number[];
  readonly before: Neighbour;
  /** Set if every name that starts this way matches: whatever follows, or whatever follows except a line feed. */
  readonly matchesRest?: "any" | "line";
  /** The states that follow, by the class of the next character. Filled in on demand, like the two fields below. */
  readonly next: (AutomatonState | undefined)[];
  accepts?: boolean;
  parts?: readonly AutomatonState[];
}

type Read = Extract<Instruction, { kind: "read" }>;

const ANY_CHARACTER = [0, LAST_CODE_POINT].join();
const ANY_BUT_LINE_FEED = [0, LINE_FEED - 1, LINE_FEED + 1, LAST_CODE_POINT].join();
/** What a new state costs in steps, on top of its threads, because it takes memory and a lookup. */
const STEPS_PER_STATE = 10;

/**
 * The deterministic automaton of one selector. It can have exponentially many states, so each is built only when a
 * search reaches it.
 */
export class Automaton {
  readonly start: AutomatonState;
  /** The different sets of characters that the program reads. */
  readonly sets: readonly CharacterSet[];
  private readonly hasConditions: boolean;
  /** For each `.*` that can end the expression, the instruction that follows its dot. */
  private readonly tails = new Map<number, "any" | "line">();
  private readonly states = new Map<string, AutomatonState>();
  private readonly classByCharacter = new Map<number, number>();
  private readonly classBySignature = new Map<string, number>();

  constructor(
    private readonly program: Program,
    private readonly budget: Budget,
  ) {
    const reads = program.instructions.filter((instruction) => instruction.kind === "read");
    this.sets = [...new Set(reads.map(({ characters }) => characters))];
    this.hasConditions = program.instructions.some(({ kind }) => kind === "assert");
    this.findTails(reads);
    this.start = this.stateOf([program.start], "edge");
  }

  /** Two characters have the same class if the program cannot tell them apart. */
  classOf(code: number): number {
    let found = this.classByCharacter.get(code);
    if (found === undefined) {
      this.budget.spend(this.sets.length);
      let signature = this.hasConditions ? neighbourOf(code) : "";
      for (const set of this.sets) signature += setHas(set, code) ? "1" : "0";
      found = this.classBySignature.get(signature) ?? this.classBySignature.size;
      this.classBySignature.set(signature, found);
      this.classByCharacter.set(code, found);
    }
    return found;
  }

  step(state: AutomatonState, code: number): AutomatonState {
    return (state.next[this.classOf(code)] ??= this.read(state, code));
  }

  /** Whether a name that ends in this state matches. */
  accepts(state: AutomatonState): boolean {
    return (state.accepts ??= this.reach(state.threads, conditionsBetween(state.before, "edge")).matches);
  }

  /**
   * Splits a state into one for each thread. A name matches if any one thread accepts it, so a search for a match can
   * follow them one by one, and never meets the exponentially many combinations of threads.
   */
  partsOf(state: AutomatonState): readonly AutomatonState[] {
    return (state.parts ??= state.threads.map((thread) => this.stateOf([thread], state.before)));
  }

  private read({ threads, before }: AutomatonState, code: number): AutomatonState {
    const neighbour = this.hasConditions ? neighbourOf(code) : "other";
    const { reads } = this.reach(threads, conditionsBetween(before, neighbour));
    const following = [...new Set(reads.filter(({ characters }) => setHas(characters, code)).map(({ next }) => next))];
    // A final `.*` matches all that the other threads could, so they are dropped. That keeps `/.*a.*/` to two states.
    const tail = following.find((thread) => this.tails.has(thread));
    return this.stateOf(tail === undefined ? following.sort((a, b) => a - b) : [tail], neighbour);
  }

  private stateOf(threads: readonly number[], neighbour: Neighbour): AutomatonState {
    this.budget.spend(STEPS_PER_STATE + threads.length);
    const matchesRest = threads.length === 1 ? this.tails.get(threads[0] ?? -1) : undefined;
    const before = this.hasConditions && threads.length > 0 && !matchesRest ? neighbour : "other";
    const key = `${before} ${threads.join()}`;
    const state = this.states.get(key) ?? { id: this.states.size, threads, before, matchesRest, next: [] };
    this.states.set(key, state);
    return state;
  }

  /** Follows the threads as far as they go without reading a character, given the conditions that hold there. */
  private reach(threads: readonly number[], held: number): { reads: Read[]; matches: boolean } {
    const reached = new Set(threads);
    const reads: Read[] = [];
    let matches = false;
    // A Set's iterator also visits what is added while it runs.
    for (const index of reached) {
      const instruction = this.program.instructions[index];
      if (instruction?.kind === "read") reads.push(instruction);
      else if (instruction?.kind === "jump") for (const target of instruction.targets) reached.add(target);
      else if (instruction?.kind === "match") matches = true;
      else if (instruction && (instruction.conditions & ~held) === 0) reached.add(instruction.next);
    }
    this.budget.spend(reached.size);
    return { reads, matches };
  }

  private findTails(reads: readonly Read[]): void {
    // An ordinary dot stops at a line feed, so it stands in for other threads only if they stop there too.
    const widest = this.sets.some((set) => setHas(set, LINE_FEED)) ? ANY_CHARACTER : ANY_BUT_LINE_FEED;
    for (const read of reads) {
      if (read.characters.length > 4 || read.characters.join() !== widest) continue;
      const onward = this.reach([read.next], 0);
      if (onward.matches && onward.reads.includes(read)) {
        this.tails.set(read.next, widest === ANY_CHARACTER ? "any" : "line");
      }
    }
  }
}
