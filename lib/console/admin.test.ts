import { expect, test } from "vitest";
import type { Identity } from "@/lib/policy/identity";
import { policyOf } from "@/lib/policy/testing/policies";
import { bindingViews } from "./admin-bindings";
import { roleViews } from "./admin-roles";
import { userViews } from "./admin-users";
import { getMe } from "./me";
import { RUN } from "./operation";

const policy = policyOf(
  `roles:
  - name: reader
    permissions:
      - { resource: topics, includes: [/pay-.*/, pay-secret], excludes: [pay-secret], allowedActions: [view] }
      - { resource: topics, includes: [secret-elsewhere], clusters: [secret-cluster], allowedActions: [view] }`,
  `roleBindings:
  - roleName: reader
    metadata: { name: Readers, owner: secret-owner }
    subjects:
      - { kind: group, provider: Okta, name: staff }
      - { kind: user, provider: Okta, name: secret-colleague }
      - { kind: serviceAccount, name: alerts }
  - roleName: viewer
    subjects: [{ kind: user, provider: Okta, name: Auditor }, { kind: user, provider: Okta, name: SECRET-colleague }]`,
);
const auditor: Identity = { kind: "user", provider: "Okta", name: "auditor", groups: [{ name: "staff" }] };

test("each user appears once, with the binding and group behind each role", () => {
  const users = userViews(policy, [auditor], "");
  expect(users.map(({ name, roles }) => [name, roles.length])).toEqual([
    ["alerts", 1],
    ["auditor", 2],
    ["secret-colleague", 2],
  ]);
  expect(users[1].roles).toMatchObject([
    { roleName: "viewer", group: null },
    { roleName: "reader", group: "staff", binding: { name: "Readers", place: { line: 2 } } },
  ]);
  expect(userViews(policy, [auditor], "STAFF")).toEqual([users[1]]);
});

test("a group shows the members seen, and is found by them", () => {
  expect(bindingViews(policy, [auditor], "readers auditor")).toMatchObject([
    { subjects: [{ name: "staff", members: { seen: ["auditor"], total: 1 } }] },
  ]);
});

test("roles expand their actions, and are flagged where they read topics that describe others", () => {
  const [reader, viewer] = roleViews(policy, ["default"], "");
  expect(reader.permissions[0].actions).toContain("viewConsumers");
  expect(reader.revealingTopics).toEqual([]);
  expect(viewer.revealingTopics).toContain("__consumer_offsets");
});

test("/me names no other person, no excluded topic and no other cluster", async () => {
  const context = { policy, identity: auditor, runtime: { clusters: new Map([["default", {}]]) } };
  const me = await getMe[RUN]({} as never, context as never);
  expect(me.roles[0]).toMatchObject({
    groups: ["staff"],
    permissions: [{ includes: ["/pay-.*/"], hasExceptions: true }],
  });
  expect(JSON.stringify(me)).not.toMatch(/secret|alerts/i);
});
