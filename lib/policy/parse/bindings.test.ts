import { expect, test } from "vitest";
import { accessFor } from "../access";
import type { Identity } from "../identity";
import { claimGroupsOf } from "../policy";
import { messagesOf, policyOf } from "../testing/policies";
import { parsePolicy } from "./parse-policy";

const bindingOf = (subject: string) => `roleBindings:\n  - roleName: viewer\n    subjects:\n      - { ${subject} }\n`;
const holds = (subject: string, identity: object) =>
  accessFor(policyOf([], bindingOf(subject)), { kind: "user", name: "-", groups: [], ...identity } as Identity)
    .hasAnyPermission;

test.each([
  ["Google", "Ops@Example.com", "ops@example.COM", true, true],
  ["Google", "k@example.com", "\u212A@example.com", false, false],
  ["Okta", "Ops", "ops", true, false],
  ["OIDC", "Ops@example.com", "ops@example.com", false, false],
  ["AzureAD", "AB-1", "ab-1", false, false],
  ["OIDC", "900000000000000000007", "900000000000000000007", true, true],
  ["OIDC", "0x1F", "31", false, false],
  ["OIDC", "null", "null", true, true],
  ["Keycloak", "ops", "/ops", false, true],
  ["Keycloak", "ops", "/guests/ops", false, false],
  ["Keycloak", "/ops", "ops", false, false],
])("%s: %s against %s, as a user %s and as a group %s", (provider, bound, name, asUser, asGroup) => {
  const subject = `provider: ${provider.toUpperCase()}, name: ${bound}`;
  expect(holds(`kind: User, ${subject}`, { provider, name })).toBe(asUser);
  expect(holds(`kind: GROUP, ${subject}`, { provider, groups: [{ name }] })).toBe(asGroup);
  expect(holds(`kind: user, ${subject}`, { provider: "Plain", name: bound })).toBe(false);
});

test("a name from an e-mail claim ignores case", () => {
  const identity = { provider: "OIDC", name: "ops@example.com", nameIsEmail: true };
  expect(holds("kind: user, provider: OIDC, name: Ops@Example.com", identity)).toBe(true);
});

test("a GitHub team belongs to its organization", () => {
  const team = "kind: group, provider: GitHub, organization: Acme, name: Data";
  expect(holds(team, { provider: "GitHub", groups: [{ organization: "acme", name: "data" }] })).toBe(true);
  expect(holds(team, { provider: "GitHub", groups: [{ organization: "other", name: "data" }] })).toBe(false);
});

test("a service account is no user", () => {
  expect(holds("kind: serviceaccount, name: alerts", { kind: "serviceAccount", name: "alerts" })).toBe(true);
  expect(holds("kind: serviceAccount, name: alerts", { provider: "OIDC", name: "alerts" })).toBe(false);
});

test("claim groups are those of one provider", () => {
  const policy = policyOf([], bindingOf("kind: group, provider: Keycloak, name: ops"));
  expect([...claimGroupsOf(policy, "Keycloak")]).toEqual(["ops", "/ops"]);
  expect(claimGroupsOf(policy, "OIDC").size).toBe(0);
});

test.each([
  ["kind: group, provider: GitHub, name: data", /4:9: error: .*"organization"/],
  ["kind: group, provider: Plain, name: data", /error: Plain has no groups/],
  ["kind: user, name: data", /error: .*needs a "provider"/],
  ["kind: user, provider: Gogle, name: data", /4:33: error: .*Did you mean "Google"/],
  ["kind: user, provider: OIDC, name: ", /error: There is no value/],
  ["kind: serviceAccount, provider: OIDC, name: data", /error: .*has no "provider"/],
  ["kind: group, provider: Keycloak, name: 12345678-0000-4000-8000-00000000abcd", /warning: .*claim carries it/],
])("%s", (subject, message) => {
  expect(messagesOf([], bindingOf(subject))).toEqual([expect.stringMatching(message)]);
});

test("an undefined role is an error, or a warning when bindings are checked alone", () => {
  const bindings = { file: "b.yaml", text: "roleBindings: [{ roleName: veiwer, subjects: [] }]" };
  const message = expect.stringContaining('Did you mean "viewer"?');
  expect(parsePolicy({ bindings }).diagnostics).toMatchObject([{ severity: "error", column: 28, message }]);
  expect(parsePolicy({ bindings, rolesLeftOut: true }).diagnostics).toMatchObject([{ severity: "warning", message }]);
});

test.each(["bindings", "config"])("Console 3's layout is read as %s", (key) => {
  const text = `kafka: { brokers: [] }
authorization:
  roleBindings:
    - roleName: editor
      users: [{ loginType: basic, name: ops }, { loginType: oidc, name: 012 }]`;
  expect(parsePolicy({ [key]: { file: "c.yaml", text } }).policy?.bindings[0].subjects).toMatchObject([
    { kind: "user", provider: "Plain", name: "ops" },
    { kind: "user", provider: "OIDC", name: "012" },
  ]);
});

test("a misspelt key under authorization is not passed over in silence", () => {
  const { diagnostics } = parsePolicy({ bindings: { file: "b.yaml", text: "authorization:\n  roleBinding: []" } });
  expect(diagnostics).toMatchObject([
    { severity: "warning", line: 2, message: expect.stringContaining("binds no one") },
  ]);
});
