import type { Action } from "@/lib/policy/actions";
import { AUDIT_RESTRICTIONS } from "@/lib/policy/audit-topic";
import { decide } from "@/lib/policy/decide";
import type { AccessRequest } from "@/lib/policy/match";
import type { ClusterContext, Context, Permission } from "./operation";
import { refusal } from "./problem";

/** Forbidden and absent things share this one answer, so that a name cannot be probed. It never repeats the name. */
export function notFound(what: "cluster" | "topic" | "consumer group"): Error {
  return refusal("not-found", `This ${what} does not exist, or your roles do not show it.`);
}

function missingAction(action: Action, where: string): Error {
  return refusal("missing-action", `This needs the action ${action} on ${where}, which none of your roles grants.`, {
    missingAction: action,
  });
}

/** Tells a refusal that no role could lift from one that a role could. */
function restricted(request: AccessRequest, { policy, identity }: Context): Error | undefined {
  const decision = decide(policy, identity, request);
  if (decision.allowed || !decision.restriction) return undefined;
  const lacking = decision.restriction === "operators-only" ? { missingAction: "canManageKowl" as const } : {};
  return refusal("missing-action", AUDIT_RESTRICTIONS[decision.restriction], lacking);
}

/** Returns the context that the operation runs in, or throws. It asks Kafka nothing: denials cannot tell what exists. */
export function authorize(
  permission: Permission,
  input: Record<string, unknown>,
  context: Context,
): Context | ClusterContext {
  const { access, runtime } = context;
  if (permission.on === "session") return context;
  if (permission.on === "application") {
    if (!access.can({ action: permission.action })) throw missingAction(permission.action, "the application");
    return context;
  }

  const cluster = String(input.cluster);
  const services = runtime.clusters.get(cluster);
  if (!services || !access.reaches(cluster)) throw notFound("cluster");
  const may = (action: Action, name?: string): boolean => access.can({ action, cluster, name });

  if (permission.on === "cluster") {
    if (permission.action !== "any" && !may(permission.action)) throw missingAction(permission.action, "this cluster");
  } else {
    const [resource, what, name] =
      permission.on === "topic"
        ? (["topics", "topic", String(input.topic)] as const)
        : (["consumerGroups", "consumer group", String(input.id)] as const);
    if (access.actionsOn(resource, cluster, name).length === 0) throw notFound(what);
    if (permission.action !== "any" && !may(permission.action, name)) {
      const request = { action: permission.action, cluster, name };
      throw restricted(request, context) ?? missingAction(permission.action, `this ${what}`);
    }
  }
  if (permission.on === "topic") {
    if (permission.onCluster && !may(permission.onCluster)) throw missingAction(permission.onCluster, "this cluster");
    for (const [field, action] of Object.entries(permission.forField ?? {})) {
      if (input[field] !== undefined && !may(action, String(input.topic))) throw missingAction(action, "this topic");
    }
  }
  return { ...context, ...services, may };
}
