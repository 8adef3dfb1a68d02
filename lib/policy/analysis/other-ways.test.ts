import { expect, test } from "vitest";
import { decide } from "@/lib/policy/decide";
import { policyOf } from "@/lib/policy/testing/policies";
import { otherWaysTo } from "./other-ways";

const user = (name) => ({ kind: "user", provider: "OIDC", name });
const policy = policyOf(
  [{ name: "payroll", permissions: [{ resource: "topics", includes: ["payroll"], allowedActions: ["view"] }] }],
  JSON.stringify({
    roleBindings: [
      { roleName: "payroll", subjects: [user("former"), user("renewed")], expiresAt: "2020-01-01" },
      { roleName: "payroll", subjects: [user("renewed")], expiresAt: "2999-01-01" },
    ],
    requestableRoles: [
      { roleName: "payroll", subjects: [user("asker")], approvers: [user("lead")], maxDuration: "1h" },
    ],
  }),
);

test.each([
  ["former", "payroll", ['The role "payroll" would allow it, but their binding expired at 2020-01-01T00:00:00.000Z']],
  ["asker", "payroll", ['The role "payroll" would allow it, and they may ask for it']],
  ["former", "orders", []],
  ["asker", "orders", []],
  ["renewed", "payroll", []],
  ["lead", "payroll", []],
])("other ways for %s to read %s", (who, name, expected) => {
  const identity = { kind: "user", provider: "OIDC", name: who, groups: [] };
  const request = { action: "viewMessages", cluster: "default", name };
  const ways = otherWaysTo(policy, identity, request, decide(policy, identity, request));
  expect(ways.map(({ text }) => text)).toEqual(expected);
});
