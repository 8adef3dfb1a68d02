import { expect, test } from "vitest";
import { boundGroupsOf } from "@/lib/auth/directory/bound-groups";
import { claimGroupsOf, policyNeedsState } from "../policy";
import { messagesOf, policyOf } from "../testing/policies";
import { parsePolicy } from "./parse-policy";

const FILE = `roleBindings: []
requestableRoles:
  - roleName: viewer
    subjects: [{ kind: group, provider: OIDC, name: finance }]
    approvers: [{ kind: group, provider: OIDC, name: finance-leads }]
    maxDuration: 4h
`;
const user = (name, provider = "OIDC") => ({ kind: "user", provider, name });
const messagesFor = (change) => {
  const entry = { roleName: "viewer", subjects: [user("a")], approvers: [user("b")], ...change };
  return messagesOf([], JSON.stringify({ requestableRoles: [entry] }));
};

test.each([
  ["as it is", FILE],
  ["with a BOM and CRLF", `\uFEFF${FILE.replaceAll("\n", "\r\n")}`],
  ["in other letter case", FILE.replaceAll("group", "Group").replaceAll("OIDC", "oidc").replace("4h", "3H60M")],
  ["with quoted scalars", `${FILE.replace("4h", '"4h"')}    approvals: "1"\n`],
  ["without roleBindings", FILE.replace("roleBindings: []\n", "")],
])("requestableRoles loads %s", (_title, text) => {
  const policy = policyOf([], text);
  expect(policy).toMatchObject({ diagnostics: [], requestableRoles: [{ approvals: 1, maxDurationMs: 14_400_000 }] });
  expect([...claimGroupsOf(policy, "OIDC")]).toEqual(["finance", "finance-leads"]);
  expect(boundGroupsOf(policy).size).toBe(2);
  expect(policyNeedsState(policy)?.reason).toContain("requestableRoles");
});

test("a folder of roles may hold the bindings file", () => {
  expect(parsePolicy({ roles: [{ file: "b.yaml", text: FILE }], rolesFromFolder: true }).diagnostics).toEqual([]);
});

test.each([
  [{ roleName: "veiwer" }, /error.*Did you mean "viewer"/],
  [{ approvers: undefined }, /error.*No one could approve/],
  [{ approvers: [] }, /error.*No one could approve/],
  [{ approvers: [user("b"), { kind: "serviceAccount", name: "bot" }] }, /error.*never a service account/],
  [{ approvals: -1 }, /error.*from 0 to 10/],
  [{ approvals: 1.5 }, /error.*from 0 to 10/],
  [{ maxDuration: 4 }, /error.*a duration such as/],
  [{ maxDuration: "0s" }, /error.*from 1s to 30d/],
  [{ maxDuration: "31d" }, /error.*from 1s to 30d/],
  [{ maxduration: "1h" }, /error.*Did you mean "maxDuration"/],
  [{ approvals: 0, approvers: undefined }, /warning.*emergencies/],
  [{ approvals: 2 }, /warning.*never be approved/],
  [{ approvers: [user("a")] }, /warning.*never be approved/],
  [{ approvers: [user("b", "Google")] }, /warning.*sign in with OIDC/],
  [{ subjects: [{ kind: "serviceAccount", name: "bot" }] }, /warning.*token/],
])("%j is reported", (change, message) => {
  expect(messagesFor(change)).toEqual([expect.stringMatching(message)]);
});

test.each([
  ["2999-01-31", []],
  ["2999-01-31 18:00:00 +02:00", []],
  ["2020-01-31t18:00:00z", [/warning.*expired at 2020-01-31T18:00:00.000Z/]],
  ["2020-01-31T18:00:00+0130", [/warning.*expired at 2020-01-31T16:30:00.000Z/]],
  ["2999-02-30", [/error.*must be a date/]],
  ["tomorrow", [/error.*must be a date/]],
  ["", [/error.*no value/]],
])("expiresAt: %s", (written, messages) => {
  const text = `roleBindings:\n  - roleName: viewer\n    subjects: []\n    expiresAt: ${written}\n`;
  expect(messagesOf([], text)).toEqual(messages.map((message) => expect.stringMatching(message)));
  if (messages.length === 0) expect(policyNeedsState(policyOf([], text))).toBeUndefined();
});
