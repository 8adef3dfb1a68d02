import type { Context } from "@/lib/gate/operation";
import { maySeeRequest, waitsFor } from "@/lib/operations/requests/visibility";
import { roleAssignmentsOf } from "@/lib/policy/policy";
import { isAmongSubjects } from "@/lib/policy/requestable";
import { takesPartInRequests } from "@/lib/policy/sign-in";
import { ownGrant } from "./own-access";
import type { Session } from "./session.schemas";

/** What every page shows about requests. It never fails, so that pages work while the state topic cannot be read. */
export function ownRequests(context: Context): Session["requests"] {
  const { policy, identity, runtime } = context;
  const { isConfigured, isCurrent } = runtime.state;
  if (!isConfigured) return null;
  const open = isCurrent ? runtime.requests.open() : [];
  if (!isConcerned(context) && !open.some((request) => maySeeRequest(request, context))) return null;
  const now = Date.now();
  const requestable = policy.requestableRoles.filter(({ subjects }) => isAmongSubjects(subjects, identity));
  return {
    isCurrent,
    waiting: open.filter((request) => waitsFor(request, context, now)).length,
    requestableRoles: [...new Set(requestable.map(({ roleName }) => roleName))],
    grants: roleAssignmentsOf(policy, identity).flatMap(({ via }) => (via?.grant ? ownGrant(via.grant) : [])),
  };
}

/** Whether the caller could ever make, decide or oversee a request. */
function isConcerned({ policy, identity, access }: Context): boolean {
  const guarded = policy.approvalRules.flatMap(({ actions }) => [...actions]);
  return (
    access.can({ action: "canManageKowl" }) ||
    takesPartInRequests(policy, identity) ||
    guarded.some((action) => access.permissions.some(({ actions }) => actions.has(action)))
  );
}
