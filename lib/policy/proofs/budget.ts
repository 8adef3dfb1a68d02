import { expectedError } from "@/lib/errors/expected-error";

/**
 * The most work that proofs may do, in steps. A step is roughly one move of one automaton. Work is counted and not
 * timed, so that a policy test gives the same result on every machine.
 */
export interface ProofLimits {
  /** For one question, such as whether one selector adds a name. A question runs without yielding to the event loop. */
  perQuestion: number;
  /** For all the questions that one `Prover` is asked. */
  total: number;
}

export const COMMAND_LIMITS: ProofLimits = { perQuestion: 2_000_000, total: 100_000_000 };

/** The answer to a question that the limits cut short. It never means "no". */
export const UNKNOWN = "unknown";
export type Unknown = typeof UNKNOWN;

class OutOfStepsError extends expectedError("proof-out-of-steps") {}

export class Budget {
  private leftInTotal: number;
  private leftForQuestion = 0;

  constructor(private readonly limits: ProofLimits) {
    this.leftInTotal = limits.total;
  }

  get isSpent(): boolean {
    return this.leftInTotal <= 0;
  }

  /** Runs one question. Everything that calls `spend` must run inside this method, and calls must not be nested. */
  ask<Answer>(question: () => Answer): Answer | Unknown {
    if (this.isSpent) return UNKNOWN;
    this.leftForQuestion = Math.min(this.limits.perQuestion, this.leftInTotal);
    try {
      return question();
    } catch (error) {
      if (!(error instanceof OutOfStepsError)) throw error;
      return UNKNOWN;
    }
  }

  spend(steps: number): void {
    this.leftInTotal -= steps;
    this.leftForQuestion -= steps;
    if (this.leftForQuestion < 0) throw new OutOfStepsError("The proof needs more steps than its limit allows.");
  }
}
