import type { Context } from "@/lib/gate/operation";
import { auditDetailsOf } from "@/lib/requests/audit-details";
import { deadlineOf, stateAt } from "@/lib/requests/request";
import type { RequestOutcome } from "./requests.schemas";

/** Returns the state in which a call has left a request, and adds it to the call's audit entry. */
export function outcomeOf(id: string, { runtime, auditDetails }: Context): RequestOutcome {
  const request = runtime.requests.require(id);
  const state = stateAt(request, Date.now());
  const isGranted = state === "approved" && request.kind === "access";
  const grantedUntil = isGranted ? new Date(deadlineOf(request)).toISOString() : undefined;
  Object.assign(auditDetails, auditDetailsOf(request), { state, grantedUntil });
  return { id, state };
}
