import { clustersOf } from "@/lib/config/clusters";
import { visitorRoleOf } from "@/lib/config/login-mode";
import type { Config } from "@/lib/config/schema";
import { accessFor } from "@/lib/policy/access";
import type { OwnTopics } from "@/lib/policy/own-topics";
import { policyNeedsState } from "@/lib/policy/policy";
import { loadPolicyFiles, versionOfPolicyFiles } from "./files";
import type { PolicySource } from "./store";

export function ownTopicsOf(config: Config): OwnTopics {
  const { auditLog, state } = config.business;
  const cluster = clustersOf(config)[0].name;
  return {
    auditTopic: auditLog.enabled && auditLog.topic ? { cluster, name: auditLog.topic } : undefined,
    stateTopic: state.topic ? { cluster, name: state.topic } : undefined,
  };
}

/**
 * Returns a source that loads the policy files named in the configuration. Loading also checks that the role for
 * anonymous visitors grants something, and that there is a state topic if the policy needs one. It records in the
 * policy which topics are Tyto's own.
 */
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
      const need = config.business.state.topic ? undefined : policyNeedsState(policy);
      if (need) {
        const message = `${need.reason}, but the configuration names none. Set business.state.topic and business.state.secrets.`;
        return { diagnostics: [{ severity: "error", ...need.place, message }] };
      }
      return { policy: { ...policy, ...ownTopicsOf(config) }, diagnostics };
    },
  };
}
