import { expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { accessFor } from "./access";
import { explain } from "./analysis/explain";
import { decide } from "./decide";
import { admitsSample, describeRule, isSameScope, writtenRule } from "./record-rules";
import { messagesOf, policyOf, rulesOf } from "./testing/policies";

const reading = (includes, records?, allowedActions = ["view"]) => ({
  resource: "topics",
  includes,
  allowedActions,
  records,
});
const ACME = { "headers.tenant": ["acme"] };

test.each([
  [reading(["a"], ACME, ["edit"]), "error", "also grants createTopic, editConfig, publishTopicRecords"],
  [reading(["a"], ACME, ["viewMessages", "viewUnmasked"]), "error", "also grants viewUnmasked"],
  [{ ...reading(["a"], ACME), resource: "consumerGroups" }, "error", "Only topics have records"],
  [reading(["a"], {}), "error", "at least one path"],
  [reading(["a"], null), "error", "at least one path"],
  [reading(["a"], [ACME]), "error", "at least one path"],
  [reading(["a"], { tenant: ["a"] }), "error", "is not a field's path"],
  [reading(["a"], { "value..a..b": ["a"] }), "error", "only once"],
  [reading(["a"], { "headers.*": ["a"] }), "error", "must name one header"],
  [reading(["a"], { headers: ["a"] }), "error", "must name one header"],
  [reading(["a"], { "value.a": "b" }), "error", '"value.a" must be a list, such as ["b"]'],
  [reading(["a"], { "value.a": ["eu-*"] }), "error", "Write /eu-.*/"],
  [reading(["a"], Object.fromEntries(Array.from({ length: 33 }, (_, n) => [`key[${n}]`, ["a"]]))), "error", "32 paths"],
  [reading(["a"], { "value.a": [] }), "warning", "admits no record"],
  [reading(["a"], ACME, ["seeTopic"]), "warning", "does not grant"],
])("reports a mistake in a rule: %#", (permission, severity, text) => {
  const messages = messagesOf([{ name: "reader", permissions: [permission] }]);
  expect(messages).toEqual([expect.stringContaining(text)]);
  expect(messages[0]).toContain(severity);
});

test("a rule is read as people and Windows write it, and its values keep their text", () => {
  const lines = [
    "roles:",
    "- name: r",
    "  permissions:",
    "  - resource: Topics",
    "    includes: [a]",
    "    allowedActions: [VIEW]",
  ];
  const text = `\uFEFF${[...lines, "    records:", "      Value.a: [007, 1.50, true, null, /eu-.*/]", ""].join("\r\n")}`;
  const [{ records }] = policyOf(text).roles.get("r").permissions;
  expect(writtenRule(records)).toEqual({ "Value.a": ["007", "1.50", "true", "null", "/eu-.*/"] });
  expect(admitsSample([records], { value: { members: [{ name: "a", value: "007" }] } })).toBe(true);
  expect(admitsSample([records], { key: "007" })).toBe(false);
});

test("a rule's description is YAML that says the same", () => {
  const written = { 'value["a b"][*]': ["*", "a, b", "/x{1,2}/", "/eu-.*/", "a: b"], key: [] };
  expect(parseYaml(describeRule(rulesOf(written)[0]))).toEqual(written);
});

test("permissions add up, and only those that grant viewMessages count", () => {
  const permissions = [
    reading(["/.*-orders/"], ACME),
    reading(["eu-orders"], { key: ["k"] }),
    reading(["us-orders"], undefined, ["viewMessages"]),
    reading(["*"], undefined, ["seeTopic", "useSearchFilter", "viewUnmasked"]),
  ];
  const policy = policyOf([{ name: "reader", permissions }]);
  const identity = { kind: "role", name: "reader" };
  const scopeOn = (topic) => accessFor(policy, identity).recordScopeOn("default", topic);
  expect(scopeOn("uk-orders").map(writtenRule)).toEqual([ACME]);
  expect(isSameScope(scopeOn("eu-orders"), rulesOf({ key: ["k"] }, ACME))).toBe(true);
  expect(isSameScope(scopeOn("eu-orders"), scopeOn("uk-orders"))).toBe(false);
  expect(scopeOn("us-orders")).toBe("all");
  expect(scopeOn("payroll")).toEqual([]);

  const explained = (name) => {
    const request = { action: "viewMessages", cluster: "default", name };
    return explain(request, decide(policy, identity, request)).join("\n");
  };
  expect(explained("uk-orders")).toMatch(/for some records only.*only the records \{ headers.tenant: \[acme\] \}/s);
  expect(explained("us-orders")).not.toContain("for some records only");
});
