import type { Identifier } from "acorn";
import { INPUTS } from "../inputs";
import type { Definition, LinearSearch } from "./plan";
import { unplannable } from "./unplannable";

export interface Variable {
  slot: number;
  isConstant: boolean;
  /** False for a `let` or `const` above its declaration, where JavaScript throws an error on any use. */
  isReady: boolean;
  /** Set for a `const` that holds a regular expression. Such a variable exists only while the filter is planned. */
  search?: LinearSearch;
}

/** Gives each variable of a filter a slot, and resolves names by JavaScript's rules of scope. */
export class Variables {
  slotCount: number = INPUTS.length;
  readonly definitions = new Map<number, Definition | undefined>();
  private readonly scopes: Map<string, Variable>[] = [
    new Map(INPUTS.map((name, slot) => [name, { slot, isConstant: true, isReady: true }])),
  ];

  inNewScope<Result>(work: () => Result): Result {
    this.scopes.push(new Map());
    const result = work();
    this.scopes.pop();
    return result;
  }

  newSlot(): number {
    return this.slotCount++;
  }

  /** Declares a variable in the innermost scope. Returns undefined if that scope already has it, as `var` allows. */
  declare(name: string, kind: "var" | "let" | "const"): Variable | undefined {
    const scope = this.scopes.at(-1) as Map<string, Variable>;
    if (scope.has(name)) return undefined;
    const variable = { slot: this.newSlot(), isConstant: kind === "const", isReady: kind === "var" };
    scope.set(name, variable);
    return variable;
  }

  find(name: string): Variable | undefined {
    return this.scopes.findLast((scope) => scope.has(name))?.get(name);
  }

  /** The variable that an expression reads or changes. */
  use(node: Identifier): Variable {
    // Even after `var arguments`, this name holds the function's arguments.
    if (node.name === "arguments") return unplannable(node);
    const variable = this.find(node.name);
    if (!variable) return unplannable(node, "a name that it does not declare");
    if (!variable.isReady) return unplannable(node, "a variable before it is declared");
    if (variable.search) return unplannable(node, "a regular expression for more than test or match");
    return variable;
  }

  /** Records an assignment. If the slot is assigned in two places, nothing is known about its value. */
  assigned(slot: number, definition?: Definition): void {
    this.definitions.set(slot, this.definitions.has(slot) ? undefined : definition);
  }
}
