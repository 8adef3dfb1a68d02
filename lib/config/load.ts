import { readTextFile } from "@/lib/text/read";
import { assemble } from "./assemble";
import { type Entry, type Findings, isUnder } from "./entry";
import { entriesOfYaml } from "./from-file";
import { entriesOfEnvironment, entriesOfFlags, type Environment } from "./from-process";
import { holdsInlineBindings, isInlineBinding } from "./inline-bindings";
import { hasLogin } from "./login-mode";
import { asksForRoles } from "./older-layouts";
import { checkRules } from "./rules";
import type { Config } from "./schema";

const MAX_FILE_BYTES = 1024 * 1024;

/** `config` is there only when there are no errors. */
export type LoadedConfig = Findings & { config?: Config };

/** Opens no file but the configuration file. As in Kowl, environment beats file, and file beats flag. */
export function loadConfig(args: readonly string[], environment: Environment): LoadedConfig {
  const findings: Findings = { errors: [], warnings: [] };
  const flags = entriesOfFlags(args, findings);
  const namesFile = ({ path }: Entry): boolean => isUnder(path, "config.filepath");
  // Kowl's one exception to that order: here the flag wins.
  const file = String(flags.findLast(namesFile)?.value ?? environment.CONFIG_FILEPATH ?? "");

  const entries = [
    ...flags.filter((flag) => !namesFile(flag)),
    ...(file ? entriesOfFile(file, findings) : []),
    ...entriesOfEnvironment(environment),
  ];
  const config = assemble(
    entries.filter((entry) => !isInlineBinding(entry)),
    findings,
  );
  if (holdsInlineBindings(entries.filter(isInlineBinding), findings)) config.inlineBindingsFilepath = file;
  // A setting that could not be read would also be reported as missing.
  if (findings.errors.length === 0) checkRules(config, findings);
  const rbac = entries.find(asksForRoles);
  if (rbac && findings.errors.length === 0 && !hasLogin(config)) {
    findings.warnings.push(
      `${rbac.origin}: enterprise.rbac.enabled protects nothing without a login: all visitors get one role`,
    );
  }
  return findings.errors.length === 0 ? { ...findings, config } : findings;
}

function entriesOfFile(file: string, findings: Findings): Entry[] {
  try {
    return entriesOfYaml(readTextFile(file, MAX_FILE_BYTES), file, findings);
  } catch (error) {
    findings.errors.push((error as Error).message);
    return [];
  }
}
