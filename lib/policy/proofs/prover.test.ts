import fc from "fast-check";
import { expect, test } from "vitest";
import { expressionSelector, selectorList } from "@/lib/policy/selector";
import { allTexts } from "@/lib/policy/testing/names";
import { isTopicName } from "@/lib/text/topic-name";
import { COMMAND_LIMITS, UNKNOWN } from "./budget";
import { NAMES_OF, NO_PLACE } from "./name-spaces";
import { Prover } from "./prover";

const listOf = (...expressions) =>
  selectorList(expressions.map((each) => expressionSelector(each, `/${each}/`, NO_PLACE)));
const regionsOf = (expressions) => expressions.map((each) => ({ includes: listOf(each) }));

function find(resource, inside, outside, limits = COMMAND_LIMITS) {
  const prover = new Prover(limits);
  return prover.budget.ask(() => prover.find({ space: NAMES_OF[resource], inside, outside }));
}

const ATOMS = ["k", "b", "K", "-", "\\.", ".", ".*", ".*", ".+", "[kb]", "[^k]", "\\w", "\\W", "\\b", "\\B", "^", "$"];
const UNICODE_ATOMS = ["\\n", "(?s:.)", "(?s:.*)", "(?m:^)", "(?m:$)", "é", "\\p{Lu}", "\\x{212a}"];

function expressions(atoms) {
  const { expression } = fc.letrec((tie) => ({
    term: fc.oneof(
      { maxDepth: 2 },
      { weight: 4, arbitrary: fc.constantFrom(...atoms) },
      fc
        .tuple(fc.constantFrom("(", "(?i:"), tie("expression"), fc.constantFrom("", "*", "+", "?", "{2}", "*?"))
        .map(([open, inner, repeat]) => `${open}${inner})${repeat}`),
    ),
    expression: fc
      .array(fc.array(tie("term"), { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 2 })
      .map((alternatives) => alternatives.map((terms) => terms.join("")).join("|")),
  }));
  return expression;
}

test.each([
  ["topics", ATOMS, allTexts("kbK-.x", 3).filter(isTopicName)],
  ["consumerGroups", [...ATOMS, ...UNICODE_ATOMS], allTexts("kb-\néÉ\u212a", 3)],
])("on %s, the prover finds a name whenever brute force does, and only true ones", (resource, atoms, names) => {
  const list = fc.array(expressions(atoms), { minLength: 1, maxLength: 2 }).map((each) => listOf(...each));
  const region = fc.record({ includes: list, excludes: list }, { requiredKeys: ["includes"] });
  const has = ({ includes, excludes }, name) => !!includes.find(name) && !excludes?.find(name);
  const outcomes = { found: 0, none: 0 };
  const property = fc.property(
    fc.array(region, { minLength: 1, maxLength: 2 }),
    fc.array(region, { maxLength: 3 }),
    (inside, outside) => {
      const fits = (name) => inside.every((each) => has(each, name)) && !outside.some((each) => has(each, name));
      const witness = find(resource, inside, outside);
      expect(witness).not.toBe(UNKNOWN);
      if (witness) expect(fits(witness.name) && (resource !== "topics" || isTopicName(witness.name))).toBe(true);
      else expect(names.find(fits)).toBeUndefined();
      outcomes[witness ? "found" : "none"]++;
    },
  );
  fc.assert(property, { seed: 15, numRuns: 200 });
  expect(Math.min(outcomes.found, outcomes.none)).toBeGreaterThan(40);
});

test.each([
  ["topics", "finance-.*", [], "finance-x"],
  ["topics", ".*finance.*", ["finance.*", ".*finance"], "xfinancex"],
  ["topics", "(?i)pii", ["pii", "P.*", ".I."], "piI"],
  ["topics", ".*\\bpii\\b.*", ["pii.*"], "x-pii"],
  ["topics", "\\.+", [], "..."],
  ["topics", "a{249}", [], "a".repeat(249)],
  ["topics", "a{250}|a b|é", [], undefined],
  ["topics", ".*", [".{1,249}"], undefined],
  ["topics", ".*a.{30}", [], `a${"x".repeat(30)}`],
  ["consumerGroups", ".*", ["[\\w.-]*"], "!"],
  ["consumerGroups", "(?s).*", [".*"], "\n"],
  ["consumerGroups", ".*", [".+"], ""],
  ["consumerGroups", "(?i)k", ["[kK]"], "\u212a"],
  ["kafkaConnect", ".*", [".+"], undefined],
])("among %s, /%s/ without %j has the example %j", (resource, inside, outside, name) => {
  expect(find(resource, regionsOf([inside]), regionsOf(outside))?.name).toBe(name);
});

test("a cluster's name follows the rule of the configuration", () => {
  expect(find("cluster", [{ clusters: listOf("-.*|a{101}|a b") }], [])).toBeUndefined();
  expect(find("cluster", [{ clusters: listOf(".*-eu") }], [])).toEqual({ cluster: "x-eu", name: "" });
});

test("past the limit the answer is unknown, but a shared selector or many plain ones stay within it", () => {
  const limits = { perQuestion: 200_000, total: 200_000 };
  expect(find("topics", regionsOf([".*a.{30}"]), regionsOf([".*[a].{30}"]), limits)).toBe(UNKNOWN);
  expect(find("topics", regionsOf([".*a.{30}"]), [{ includes: listOf("a.*", ".*a.{30}") }], limits)).toBeUndefined();
  const teams = Array.from({ length: 300 }, (_, index) => `.*team${index}-.*`);
  expect(find("topics", regionsOf([".*team7-eu.*"]), regionsOf(teams), limits)).toBeUndefined();
});
