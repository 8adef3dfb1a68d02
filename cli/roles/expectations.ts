import { type Diagnostic, formatPlace } from "@/lib/policy/diagnostic";
import { type Expectation, parseExpectations, type RoleExpectation } from "@/lib/policy/parse/expectations";
import { type Policy, policyAt } from "@/lib/policy/policy";
import { COMMAND_LIMITS } from "@/lib/policy/proofs/budget";
import { Prover } from "@/lib/policy/proofs/prover";
import { isAmongSubjects } from "@/lib/policy/requestable";
import { quote } from "@/lib/policy/vocabulary";
import { readTextFile } from "@/lib/text/read";
import { checkAccess, coversNoName } from "./access-expectation";

const MAX_TESTS_BYTES = 8 * 1024 * 1024;

interface TestRun {
  diagnostics: Diagnostic[];
  /** Undefined if the tests file has errors. Each entry of `failures` is a message of several lines. */
  outcome?: { tests: number; checks: number; failures: string[] };
}

/** Runs a tests file against the policy. Throws if the file cannot be read. */
export function runPolicyTests(policy: Policy, file: string): TestRun {
  const { expectations, diagnostics } = parseExpectations({ file, text: readTextFile(file, MAX_TESTS_BYTES) }, policy);
  if (!expectations) return { diagnostics };
  const prover = new Prover(COMMAND_LIMITS);
  const empty = expectations.filter((each) => each.kind === "action" && coversNoName(prover, each));
  if (empty.length > 0) {
    const message = "This test's selectors leave no name that could exist, so nothing is tested.";
    return {
      diagnostics: [
        ...diagnostics,
        ...empty.map(({ place }): Diagnostic => ({ ...place, severity: "error", message })),
      ],
    };
  }

  const failures = expectations.flatMap((expectation) => {
    const { place, description, at } = expectation;
    // `policyAt` does nothing before `nextExpiry`, but a time in the past must bring expired bindings back.
    const inForce = at === undefined ? policy : policyAt({ ...policy, nextExpiry: -Infinity }, at);
    const lines =
      expectation.kind === "action" ? checkAccess(prover, inForce, expectation) : checkRoles(inForce, expectation);
    if (lines.length === 0) return [];
    const when = at === undefined ? "" : ` at ${new Date(at).toISOString()}`;
    return [`${formatPlace(place)}: FAILED${when}${description ? `: ${description}` : ""}`, ...lines].join("\n  ");
  });
  const checks = expectations.reduce((sum, expectation) => sum + countChecks(expectation), 0);
  return { diagnostics, outcome: { tests: expectations.length, checks, failures } };
}

function countChecks(expectation: Expectation): number {
  return (expectation.kind === "action" ? expectation.requests : expectation.roleNames).length;
}

/** Returns one line for each role on which the test fails. */
function checkRoles(
  { requestableRoles }: Policy,
  { kind, roleNames, who, identity, allowed }: RoleExpectation,
): string[] {
  return roleNames.flatMap((name) => {
    const entry = requestableRoles.find(({ roleName, subjects, approvers, approvals }) => {
      if (roleName !== name) return false;
      return kind === "request"
        ? isAmongSubjects(subjects, identity)
        : approvals > 0 && isAmongSubjects(approvers, identity);
    });
    if ((entry !== undefined) === allowed) return [];
    const deed = `${kind === "request" ? "request" : "approve a request for"} the role ${quote(name)}`;
    const cause = entry
      ? `the entry at ${formatPlace(entry.place)} lets them`
      : "no entry of requestableRoles lets them";
    return `Expected that ${JSON.stringify(who)} ${allowed ? "may" : "may not"} ${deed}, but ${cause}.`;
  });
}
