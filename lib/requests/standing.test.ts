import { expect, test } from "vitest";
import { policyOf } from "@/lib/policy/testing/policies";
import { whyItMustEnd } from "./standing";

const team = (name) => ({ kind: "group", provider: "GitHub", organization: "example", name });
const requestableRoles = [{ roleName: "viewer", subjects: [team("finance")], approvers: [team("leads")] }];
const policy = policyOf([], JSON.stringify({ requestableRoles }));
const asker = { kind: "user", provider: "GitHub", name: "asker", groups: [team("finance")] };
const request = { roleName: "viewer", asker, durationMs: 1000, approvalsNeeded: 1, askedAt: 5000 };

test.each([
  ["a list from after the request", { grants: true, syncedAt: 6000 }, true],
  ["a list from before the request", { grants: true, syncedAt: 4000 }, false],
  ["a list that has lapsed", { grants: false, syncedAt: 6000 }, false],
  ["no list yet", undefined, false],
])("an asker who is missing from %s", (_title, sync, ends) => {
  const membership = {
    people: { find: () => ({ ...asker, groups: [] }) },
    directories: { usesDirectory: () => true, stateOf: () => sync },
  };
  expect(whyItMustEnd(request, { policy, loadedAt: 0, now: 7000 }, membership) !== undefined).toBe(ends);
});
