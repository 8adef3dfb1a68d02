import { clustersOf } from "@/lib/config/clusters";
import { visitorRoleOf } from "@/lib/config/login-mode";
import type { Config } from "@/lib/config/schema";
import { accessFor } from "@/lib/policy/access";
import type { AuditTopic } from "@/lib/policy/audit-topic";
import type { PolicyResult } from "@/lib/policy/parse/parse-policy";
import { formatDiagnostic, loadPolicyFiles, versionOfPolicyFiles } from "./files";
import type { PolicySource } from "./store";
import type { Runtime } from "@/lib/console/runtime";

export function auditTopicOf(config: Config): AuditTopic | undefined {
  const { enabled, topic } = config.business.auditLog;
  return enabled && topic ? { cluster: clustersOf(config)[0].name, name: topic } : undefined;
}

/** The policy files that a configuration names, and what the configuration asks of them. */
export function policySourceOf(config: Config): PolicySource {
  const paths = {
    rolesPath: config.business.rolesFilepath,
    bindingsPath: config.business.roleBindingsFilepath,
    configPath: config.inlineBindingsFilepath,
  };
  return {
    version: () => versionOfPolicyFiles(paths),
    load() {
      const { policy, diagnostics } = loadPolicyFiles(paths);
      if (!policy) return { diagnostics };
      const role = visitorRoleOf(config);
      if (role && !accessFor(policy, { kind: "role", name: role }).hasAnyPermission) {
        const message = `login.anonymousRole names "${role}", but no role of that name grants anything.`;
        return {
          diagnostics: [{ severity: "error", file: paths.rolesPath ?? "configuration", line: 1, column: 1, message }],
        };
      }
      return { policy: { ...policy, auditTopic: auditTopicOf(config) }, diagnostics };
    },
  };
}

export function reportReload({ policy, diagnostics }: PolicyResult, { log, audit, directories }: Runtime): void {
  for (const diagnostic of diagnostics)
    log[diagnostic.severity === "error" ? "error" : "warn"](formatDiagnostic(diagnostic));
  if (policy) {
    log.info("The roles and bindings were reloaded.");
    audit.note({
      event: "reload",
      outcome: "success",
      details: { roles: policy.roles.size, bindings: policy.bindings.length },
    });
    void directories.follow(policy);
  } else {
    log.error("The changed roles and bindings were refused. The last good policy stays in force.");
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    audit.note({ event: "reload", outcome: "failure", reason: errors.slice(0, 3).map(formatDiagnostic).join("\n") });
  }
}
