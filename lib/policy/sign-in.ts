import { accessFor } from "./access";
import type { Identity } from "./identity";
import type { Policy } from "./policy";
import { isAmongSubjects } from "./requestable";

/** Whether Tyto lets this identity in. Those who may ask for a role or approve one need no other permission. */
export function maySignIn(policy: Policy, identity: Identity): boolean {
  return accessFor(policy, identity).hasAnyPermission || takesPartInRequests(policy, identity);
}

export function takesPartInRequests({ requestableRoles }: Policy, identity: Identity): boolean {
  return requestableRoles.some(
    ({ subjects, approvers }) => isAmongSubjects(subjects, identity) || isAmongSubjects(approvers, identity),
  );
}
