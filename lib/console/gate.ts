import { z } from "zod";
import { failureOf } from "@/lib/kafka/failure";
import { accessFor } from "@/lib/policy/access";
import { authorize } from "./authorize";
import { type Operation, RUN } from "./operation";
import { type Problem, problem, problemOf, refusal } from "./problem";
import { currentRuntime, type Runtime } from "./runtime";

export type Outcome<Result> = { ok: true; data: Result } | { ok: false; problem: Problem };

export interface Call {
  headers: Headers;
  /** Read only once the caller is known, so that strangers cannot make the server take in a body. */
  readInput: () => unknown;
  signal?: AbortSignal;
}

/** The one way to run an operation: identify, validate, authorize, run. */
export async function perform<Result>(operation: Operation<Result>, call: Call): Promise<Outcome<Result>> {
  const runtime = currentRuntime();
  try {
    const policy = runtime.policy.current();
    const caller = await runtime.auth.identify(call.headers, policy);
    if (!caller.ok) throw refusal("not-signed-in", caller.reason);

    const parsed = operation.input.safeParse(await call.readInput());
    if (!parsed.success) throw refusal("invalid-input", describeIssues(parsed.error));

    const context = authorize(operation.permission, parsed.data, {
      runtime,
      policy,
      identity: caller.identity,
      access: accessFor(policy, caller.identity),
      signal: call.signal ?? new AbortController().signal,
    });
    return { ok: true, data: await operation[RUN](parsed.data as never, context as never) };
  } catch (error) {
    return { ok: false, problem: toProblem(error, runtime) };
  }
}

function describeIssues(error: z.ZodError): string {
  const describe = ({ path, message }: z.core.$ZodIssue): string =>
    path.length > 0 ? `${z.core.toDotPath(path)}: ${message}` : message;
  return error.issues.slice(0, 5).map(describe).join("; ");
}

export function toProblem(error: unknown, runtime: Runtime): Problem {
  const known = problemOf(error);
  if (known) return known;
  const failure = failureOf(error);
  if (failure) return problem(failure.kind === "unreachable" ? "kafka-unreachable" : "kafka-refused", failure.message);
  // An unplanned message could hold anything, so it goes to the log alone.
  runtime.log.error({ err: error }, "operation failed");
  return problem("internal", "Something went wrong inside Tyto. Its log has the cause.");
}
