import { type Decision, decide } from "@/lib/policy/decide";
import type { Place } from "@/lib/policy/diagnostic";
import type { Identity } from "@/lib/policy/identity";
import type { AccessRequest } from "@/lib/policy/match";
import type { Policy } from "@/lib/policy/policy";
import { isAmongSubjects } from "@/lib/policy/requestable";
import { quote } from "@/lib/policy/vocabulary";

const MAX_OF_EACH_KIND = 5;

export interface OtherWay {
  text: string;
  place: Place;
}

/**
 * For a denied request, the roles that would allow it and that this identity either held by a binding that has expired,
 * or may ask for. It goes through every binding, so it is for explanations, and not for the gate.
 */
export function otherWaysTo(
  policy: Policy,
  identity: Identity,
  request: AccessRequest,
  decision: Decision,
): OtherWay[] {
  if (decision.allowed || decision.restriction) return [];
  const wouldAllow = (name: string): boolean => decide(policy, { kind: "role", name }, request).allowed;
  // No clock is needed: if such a binding were still in force, the request would have been allowed.
  const expired = policy.bindings.flatMap(({ roleName, subjects, expiresAt, place }) => {
    if (expiresAt === undefined || !isAmongSubjects(subjects, identity) || !wouldAllow(roleName)) return [];
    const time = new Date(expiresAt).toISOString();
    return { text: `The role ${quote(roleName)} would allow it, but their binding expired at ${time}`, place };
  });
  const requestable = policy.requestableRoles
    .filter(({ roleName, subjects }) => isAmongSubjects(subjects, identity) && wouldAllow(roleName))
    .map(({ roleName, place }) => ({
      text: `The role ${quote(roleName)} would allow it, and they may ask for it`,
      place,
    }));
  return [...expired.slice(0, MAX_OF_EACH_KIND), ...requestable.slice(0, MAX_OF_EACH_KIND)];
}
