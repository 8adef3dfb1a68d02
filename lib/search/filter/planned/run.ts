// The state of one run of a planned filter, and the two ways in which a run ends without a result.
import type { FilterValue } from "./plan";

/**
 * Thrown when Tyto cannot be sure to get the same result for a record as the sandbox would. The caller then runs the
 * filter on that record in the sandbox. One instance is reused, as capturing a stack for every record is slow.
 */
export const NEEDS_SANDBOX = new Error();

/** Thrown where the user's filter would throw. It is reused in the same way. */
export const FILTER_THREW = new Error();

/** `cause` is shown to the user, and completes the sentence "The filter …". It must not quote the record. */
export function needsSandbox(cause: string): never {
  NEEDS_SANDBOX.message = cause;
  throw NEEDS_SANDBOX;
}

/** How much work a filter may do for one record. A step is one turn of a loop, one list item or 16 characters. */
const MAX_STEPS = 200_000;
const CHARACTERS_PER_STEP = 16;

/**
 * Only the sandbox has a limit on memory. So a planned filter counts what it does and builds, and leaves the record to
 * the sandbox when that becomes too much.
 */
export class Run {
  readonly slots: FilterValue[];
  /** The value of the `return` statement that ran last. */
  returned: FilterValue = undefined;
  private stepsLeft = 0;
  private hasNestedValues = false;

  constructor(slotCount: number) {
    this.slots = Array.from({ length: slotCount }, () => undefined);
  }

  restart(): void {
    this.stepsLeft = MAX_STEPS;
    this.hasNestedValues = false;
  }

  spend(steps: number): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft < 0) needsSandbox(`takes more than ${MAX_STEPS.toLocaleString("en-US")} steps`);
  }

  /** Counts the size of a string or a list that the filter has made. */
  made<Value extends FilterValue>(value: Value): Value {
    if (typeof value === "string") this.spend(value.length / CHARACTERS_PER_STEP);
    else if (Array.isArray(value)) this.spend(value.length);
    return value;
  }

  /** Call this for each value that the filter puts into a list or an object of its own. */
  stored(value: FilterValue): FilterValue {
    this.spend(1);
    if (typeof value === "object" && value !== null) this.hasNestedValues = true;
    return this.made(value);
  }

  /**
   * Call this before walking through all levels of a value. A filter can nest a list in itself again and again, as in
   * `a = [a, a]`, and a walk would then never end.
   */
  requireBoundedWalk(): void {
    if (this.hasNestedValues) needsSandbox("searches or prints nested values that it has built itself");
  }
}
