import type { Diagnostic } from "../diagnostic";
import { createPolicy, type Policy } from "../policy";
import { BUILT_IN_ROLES } from "../role";
import { readApprovalRules } from "./approvals";
import { readBindings, readConsole3Bindings } from "./bindings";
import { hasOnlyKeys } from "./fields";
import { readMasks } from "./masks";
import { Report } from "./report";
import { readRequestableRoles } from "./requestable";
import { readRoles } from "./roles";
import { type PolicyFile, readTrees, type YamlNode } from "./tree";

export interface PolicySources {
  roles?: readonly PolicyFile[];
  /**
   * True if `roles` holds every YAML file in a folder. Any files of role bindings or policy tests in that folder are
   * then skipped.
   */
  rolesFromFolder?: boolean;
  /** True if bindings are checked without their roles file. A binding to an unknown role is then only a warning. */
  rolesLeftOut?: boolean;
  bindings?: PolicyFile;
  /** The configuration file, if it has bindings in Redpanda Console 3's `authorization.roleBindings`. */
  config?: PolicyFile;
}

export interface PolicyResult {
  /**
   * Undefined if there is any error. Tyto never skips a broken rule and loads the rest, since that could grant too
   * much.
   */
  policy?: Policy;
  diagnostics: Diagnostic[];
}

export function parsePolicy(sources: PolicySources): PolicyResult {
  const report = new Report();
  const roleDocuments = (sources.roles ?? []).flatMap((source) => documentsOf(source, "roles", report));
  const complete = !sources.rolesLeftOut && !report.hasErrors;
  const roles = readRoles(
    sources.rolesFromFolder ? roleDocuments.filter((document) => !holdsBindingsOrTests(document)) : roleDocuments,
    report,
  );

  const masks = readMasks(roleDocuments, report);
  const approvalRules = readApprovalRules(roleDocuments, report);

  const known = { names: new Set([...roles, ...BUILT_IN_ROLES].map(({ name }) => name)), complete };
  const bindingDocuments = sources.bindings ? documentsOf(sources.bindings, "roleBindings", report) : [];
  const configDocuments = (sources.config && readTrees(sources.config, report)) ?? [];
  const bindings = [
    ...bindingDocuments.flatMap((document) => readBindings(document, known, report)),
    ...configDocuments.flatMap((document) => readConsole3Bindings(document, known, report)),
  ];
  const requestableRoles = readRequestableRoles(bindingDocuments, known, report);

  const diagnostics = report.diagnostics();
  return report.hasErrors
    ? { diagnostics }
    : { policy: createPolicy({ roles, bindings, requestableRoles, approvalRules, masks, diagnostics }), diagnostics };
}

/**
 * Parses a policy file into its YAML documents. An empty file is reported as an error, because an empty file is more
 * likely to be in the middle of being saved than to be empty on purpose.
 */
export function documentsOf(source: PolicyFile, key: string, report: Report): YamlNode[] {
  const documents = readTrees(source, report);
  if (documents?.length === 0) {
    report.error({ file: source.file, line: 1, column: 1 }, `The file is empty. For none, write "${key}: []".`);
  }
  return documents ?? [];
}

function holdsBindingsOrTests(document: YamlNode): boolean {
  return hasOnlyKeys(document, ["roleBindings", "requestableRoles"]) || hasOnlyKeys(document, ["tests"]);
}
