import { expect } from "vitest";
import { OPERATIONS } from "@/lib/operations";
import { GUARDABLE_ACTIONS } from "@/lib/policy/approvals";
import { policyOf } from "@/lib/policy/testing/policies";
import { group, openRequests } from "./requests";

/**
 * The policy files of a company that guards every change. The groups `finance` and `leads` are administrators, and each
 * of `roles` is bound to a group of the same name. The group `guests` may view everything, and take `admin` at will.
 */
export function guardedFiles({ roles = [], masks = [], approvals = [{ actions: GUARDABLE_ACTIONS }] } = {}) {
  return {
    roles: JSON.stringify({ roles, masks, approvals }),
    bindings: JSON.stringify({
      roleBindings: [
        { roleName: "admin", subjects: [group("finance"), group("leads"), { kind: "serviceAccount", name: "admin" }] },
        { roleName: "viewer", subjects: [group("guests")] },
        ...roles.map(({ name }) => ({ roleName: name, subjects: [group(name)] })),
      ],
      requestableRoles: [{ roleName: "admin", subjects: [group("guests")], approvals: 0, maxDuration: "1h" }],
    }),
  };
}

/** Runs two replicas of that company's Tyto, with an asker and an approver who have signed in. */
export function openGuarded(brokers, { env = {}, ...parts } = {}) {
  const { roles, bindings } = guardedFiles(parts);
  return openRequests({ brokers, env, policy: policyOf(roles, bindings) });
}

/** Calls a write by its name, on the default cluster. `caller` comes from `requester`. */
export function write(caller, name, input = {}) {
  const fields = { cluster: "default", ...input };
  const path = OPERATIONS[name].path.replaceAll(/\{(\w+)\}/g, (_whole, field) => {
    const value = fields[field];
    fields[field] = undefined;
    return encodeURIComponent(value);
  });
  return caller.call(OPERATIONS[name].method, path, fields);
}

/** Calls a guarded write, and returns the id of its request. */
export async function askFor(caller, name, input?) {
  const answer = await write(caller, name, input);
  expect(answer, name).toEqual({ status: 202, id: expect.any(String), state: "pending" });
  return answer.id;
}

/** Takes a write through every step: a dry run, asking on one replica, and previewing and approving on the other. */
export async function expectGuarded({ asker, lead, second }, name, input?) {
  const dryRun = () => write(asker(), name, { ...input, dryRun: true });
  const guarded = { status: 200, dryRun: true, changed: true, needsApproval: true };
  expect(await dryRun(), name).toMatchObject(guarded);
  const id = await askFor(asker(), name, input);
  expect(await dryRun(), `${name} must not have been applied`).toMatchObject(guarded);
  expect(await lead(second).call("GET", `/requests/${id}/preview`), name).toMatchObject({ status: 200, note: null });
  expect(await lead(second).approve(id), name).toEqual({ status: 200, id, state: "approved" });
  expect(await asker().find(id), name).toMatchObject({ operation: name, applied: true });
}

/** These need more than one broker, so lib/operations/requests/changes.interop.test.ts tries them. */
export const REASSIGNMENT_WRITES = [
  "startReassignment",
  "changeThrottle",
  "cancelReassignment",
  "electLeaders",
  "removeThrottle",
];
