import { z } from "zod";
import { type ContextFor, type Declaration, type InputFor, type Operation, type Requirement, RUN } from "./operation";
import type { Target } from "./target";

/** Accepts a JSON boolean from a request body, or text such as "true" from a query string. */
export const switchField = z.union([z.boolean(), z.stringbool()], "must be true or false").default(false);

const dryRunField = switchField.describe("Check everything and show what would change, but change nothing.");

/** A prepared write. `preview` says what would change; `apply` makes the change and returns the state after it. */
interface Prepared<Result> {
  preview: Result;
  /** Left out if there is nothing to change. The call then succeeds with `changed: false`. */
  apply?: () => Promise<Result>;
}

/** A prepared write on a cluster. If there is something to change, it must say what its target is. */
export type Change<Result> = Prepared<Result> &
  (
    | { apply?: undefined }
    | {
        /** Called only if the policy has approval rules for the action, so it may make further reads. */
        target: () => Target | Promise<Target>;
      }
  );

/** A write on the application, such as ending someone's logins, never waits for approval and so has no target. */
type ChangeFor<P extends Requirement, Result> = P["on"] extends "application" ? Prepared<Result> : Change<Result>;

export type Written<Result> = Result & { dryRun: boolean; changed: boolean };

type WriteRequirement = Exclude<Requirement, { on: "session" }>;

/**
 * Defines an operation that changes something. `prepare` must change nothing itself: it returns a preview, and an
 * `apply` function that makes the change. `apply` is never called in a dry run, on a read-only cluster, or if the audit
 * log cannot record the change.
 */
export function defineWrite<P extends WriteRequirement, Input extends InputFor<P>, Output extends z.ZodObject>({
  prepare,
  details,
  auditsDryRuns,
  ...declaration
}: Omit<Declaration<Input, Output>, "audit" | "page"> & {
  permission: P;
  /**
   * Returns the facts to record in the call's audit entry. `Declaration.audit` has the rules for what they may contain.
   */
  details: (input: z.output<Input>) => Record<string, unknown>;
  auditsDryRuns?: boolean;
  prepare: (input: z.output<Input>, context: ContextFor<P>) => Promise<ChangeFor<P, z.output<Output>>>;
}): Operation<Written<z.output<Output>>, z.input<Input> & { dryRun?: boolean }> {
  return {
    ...declaration,
    // Unknown fields are refused: if a misspelt `dryRun` were ignored, the change would really be made.
    input: (declaration.input as z.ZodObject).safeExtend({ dryRun: dryRunField }).strict(),
    output: (declaration.output as z.ZodObject).extend({
      dryRun: z.boolean(),
      changed: z.boolean().describe("Whether anything changed. In a dry run, whether anything would change."),
    }),
    answers: "json",
    audit: { event: "write", details, dryRuns: auditsDryRuns },
    async [RUN](input: z.output<Input> & { dryRun: boolean }, context: ContextFor<P>) {
      const { dryRun } = input;
      const { preview, apply } = await prepare(input, context);
      if (dryRun || !apply) return { ...preview, dryRun, changed: apply !== undefined };
      try {
        return { ...(await apply()), dryRun, changed: true };
      } catch (error) {
        throw context.runtime.explainFailedWrite(error);
      } finally {
        // Drop the cached Kafka responses, so that the next page shows the new state. Do so after a failure too,
        // because part of the change may have been made.
        if ("kafka" in context) context.kafka.invalidate();
      }
    },
  };
}
