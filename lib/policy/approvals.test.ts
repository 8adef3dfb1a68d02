import { expect, test } from "vitest";
import { approvalRuleFor } from "./approvals";
import { messagesOf, policyOf } from "./testing/policies";

const DESTRUCTIVE = ["deleteTopic", "deleteTopicRecords", "editConfig"];
const fileOf = (...approvals) => JSON.stringify({ approvals });
const messages = (...rules) => messagesOf(fileOf(...rules)).map((message) => message.replace(/^\S+ /, ""));

test.each([
  ["deleteTopic", "production", "prod-orders", true],
  ["deleteTopic", "production", "prod-scratch", false],
  ["deleteTopic", "production", "orders", false],
  ["deleteTopic", "staging", "prod-orders", false],
  ["createTopic", "production", "prod-orders", false],
  ["deleteConsumerGroup", "production", "prod-billing", true],
  ["deleteConsumerGroup", "production", "billing", false],
  ["reassignPartitions", "production", "prod-orders", true],
  ["reassignPartitions", "production", "orders", false],
  ["reassignPartitions", "production", undefined, true],
  ["deleteAcl", "production", "orders", true],
  ["deleteAcl", "staging", undefined, false],
])("whether %s on %s, %s is guarded", (action, cluster, name, isGuarded) => {
  const { approvalRules } = policyOf(
    fileOf({
      actions: ["deleteTopic", "deleteConsumerGroup", "reassignPartitions", "deleteAcl"],
      includes: ["/prod-.*/"],
      excludes: ["prod-scratch"],
      clusters: ["production"],
    }),
  );
  expect(approvalRuleFor(approvalRules, { action, cluster, name }) !== undefined).toBe(isGuarded);
});

test("a rule is read with a byte-order mark, CRLF, other letter case and unquoted scalars", () => {
  const text = "\uFEFFroles: []\r\napprovals:\r\n  - actions: [CREATETOPIC]\r\n    includes: [/prod-.*/, 007]\r\n";
  const { approvalRules } = policyOf(text);
  const guarded = ["prod-a", "007", "7"].filter((name) =>
    approvalRuleFor(approvalRules, { action: "createTopic", name }),
  );
  expect(guarded).toEqual(["prod-a", "007"]);
});

test.each([
  [{ actions: ["deleteTopik"] }, 'error: Unknown action "deleteTopik". Did you mean "deleteTopic"?'],
  [{ actions: ["admin"] }, 'error: "admin" stands for many actions.'],
  [{ actions: ["viewMessages"] }, 'error: "viewMessages" changes nothing on a cluster'],
  [{ actions: ["viewUnmasked"] }, 'error: "viewUnmasked" changes nothing on a cluster'],
  [{ actions: ["revokeAccess"] }, 'error: "revokeAccess" changes nothing on a cluster'],
  [{ actions: ["createTopic"], includes: ["prod-*"] }, "Write /prod-.*/"],
  [{ actions: ["createTopic"], include: ["a"] }, 'Did you mean "includes"?'],
  [{ includes: ["a"] }, 'error: The key "actions" is missing'],
  [{ actions: [] }, "warning: This rule guards nothing."],
  [{ actions: ["createAcl"], includes: ["a"] }, 'warning: "includes" and "excludes" cannot narrow createAcl'],
])("%j is reported", (rule, message) => {
  expect(messages(rule)).toContainEqual(expect.stringContaining(message));
});

test("guarding only the deletion of a topic warns of the other ways to destroy it", () => {
  expect(messages({ actions: ["deleteTopic"] })).toEqual([
    "warning: deleteTopic is guarded, but deleteTopicRecords is not, and deleting all of a topic's records destroys as much.",
    "warning: deleteTopic is guarded, but editConfig is not, and shortening a topic's retention destroys as much.",
  ]);
  const partly = { actions: DESTRUCTIVE.slice(1), includes: ["a"] };
  expect(messages({ actions: ["deleteTopic"], includes: ["a", "b"] }, partly)[1]).toContain(
    'is not on a topic such as "b"',
  );
  expect(messages({ actions: DESTRUCTIVE, includes: ["/prod-.*/"], excludes: ["prod-a"] })).toEqual([]);
});

test.each([
  [{}, 0],
  [{ includes: ["/prod-.*/", "/pay.*/"] }, 0],
  [{ includes: ["/p.*/"] }, 0],
  [{ includes: ["/prod-.*/"] }, 2],
  [{ clusters: ["staging"] }, 2],
  [{ clusters: ["/prod.*/"] }, 0],
  [{ excludes: ["prod-a"] }, 2],
])("another rule with the scope %j leaves %i warnings", (scope, count) => {
  const deletion = { actions: ["deleteTopic"], includes: ["/prod-.*/", "payroll"], clusters: ["production"] };
  expect(messages(deletion, { actions: DESTRUCTIVE.slice(1), ...scope })).toHaveLength(count);
});
