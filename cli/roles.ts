import { parseArgs } from "node:util";
import { formatDiagnostic, loadPolicyFiles, type PolicyPaths } from "@/lib/console/policy-files";
import { answerQuestion } from "@/lib/console/policy-question";

const HELP = `Usage:
  tyto roles check [--roles PATH] [--bindings FILE]
  tyto roles can   [--roles PATH] [--bindings FILE] WHO [--cluster NAME] RESOURCE ACTION [NAME]

check  Lists errors, warnings and notices, each with its file, line and column.
       Exits with 0 if the policy loads, 1 if it has errors, 2 on bad usage.
can    Decides one request and explains why. "view", "edit" and "admin" ask for all that they hold.
       Exits with 0 if allowed, 1 if denied, 2 on bad input.

Options:
  --roles PATH          A roles file, or a folder of them
  --bindings FILE       A role bindings file
  --cluster NAME        The cluster asked about (default: default)

WHO is one of:
  --user PROVIDER:NAME  Such as Google:analyst@example.com, or serviceAccount:lag-alerts
    --group NAME        A group of that user; may be repeated. A GitHub team is ORGANIZATION/TEAM
  --role NAME           Whoever holds just this role

Example:
  tyto roles can --roles roles/roles.yaml --bindings roles/role-bindings.yaml \\
    --user OIDC:developer --group engineering topics viewMessages orders.paid`;

const FILE_OPTIONS = { roles: { type: "string" }, bindings: { type: "string" } } as const;

/** Resolves to the exit code. */
export function runRoles([command, ...args]: string[]): Promise<number> {
  if (command === "help" || [command, ...args].some((arg) => arg === "--help" || arg === "-h")) {
    console.log(HELP);
    return Promise.resolve(0);
  }
  try {
    if (command === "check") return Promise.resolve(check(args));
    if (command === "can") return Promise.resolve(can(args));
    throw new Error(`Expected "check" or "can"${command === undefined ? "" : `, not ${JSON.stringify(command)}`}.`);
  } catch (error) {
    console.error(`${(error as Error).message}\nSee: tyto roles --help`);
    return Promise.resolve(2);
  }
}

function check(args: string[]): number {
  const { values, tokens } = parseArgs({ args, options: FILE_OPTIONS, tokens: true });
  refuseRepeats(tokens);
  if (values.roles === undefined && values.bindings === undefined) throw new Error("Give --roles, --bindings or both.");
  const { policy, diagnostics } = loadPolicyFiles(pathsOf(values));
  for (const diagnostic of diagnostics) console.log(formatDiagnostic(diagnostic));

  const tally = ["error", "warning", "notice"]
    .map((severity) => count(diagnostics.filter((each) => each.severity === severity).length, severity))
    .join(", ");
  if (!policy) {
    console.log(`The policy does not load: ${tally}.`);
    return 1;
  }
  const roles = [...policy.roles.values()].filter(({ place }) => place).length;
  console.log(`${count(roles, "role")} and ${count(policy.bindings.length, "binding")} load: ${tally}.`);
  return 0;
}

function can(args: string[]): number {
  const { values, positionals, tokens } = parseArgs({
    args,
    allowPositionals: true,
    tokens: true,
    options: {
      ...FILE_OPTIONS,
      user: { type: "string" },
      group: { type: "string", multiple: true },
      role: { type: "string" },
      cluster: { type: "string" },
    },
  });
  refuseRepeats(tokens);
  const [resource, action, name, ...surplus] = positionals;
  if (!resource || !action || surplus.length > 0) throw new Error("Expected RESOURCE ACTION [NAME].");

  const { policy, diagnostics } = loadPolicyFiles(pathsOf(values));
  for (const diagnostic of diagnostics) console.error(formatDiagnostic(diagnostic));
  if (!policy) return 2;
  const { user, role, group: groups = [], cluster = "default" } = values;
  const { allowed, explanation } = answerQuestion(policy, { user, role, groups, cluster, resource, action, name });
  console.log(explanation);
  return allowed ? 0 : 1;
}

/** `parseArgs` keeps the last of two, which would leave a file unchecked without a word. */
function refuseRepeats(tokens: { kind: string; name?: string }[]): void {
  const names = tokens.flatMap(({ name }) => (name === undefined || name === "group" ? [] : [name]));
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated) throw new Error(`Give --${repeated} once.`);
}

function pathsOf({ roles, bindings }: { roles?: string; bindings?: string }): PolicyPaths {
  return { rolesPath: roles, bindingsPath: bindings, rolesMayBeLeftOut: true };
}

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}
