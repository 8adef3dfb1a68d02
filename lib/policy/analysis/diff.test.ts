import fc from "fast-check";
import { expect, test } from "vitest";
import { actionsOf } from "@/lib/policy/actions";
import { decide } from "@/lib/policy/decide";
import { formatDiagnostic } from "@/lib/policy/diagnostic";
import { revisePolicy } from "@/lib/policy/parse/revise";
import { COMMAND_LIMITS } from "@/lib/policy/proofs/budget";
import { Prover } from "@/lib/policy/proofs/prover";
import { policyOf } from "@/lib/policy/testing/policies";
import { changedMasks, comparePolicies } from "./diff";
import { principalsOf } from "./principals";

const TOPICS = ["a", "ab", "ba", "audit"];
const KNOWN = [{ kind: "user", provider: "OIDC", name: "x", groups: [{ name: "y" }] }] as const;

const few = (item) => fc.array(item, { minLength: 1, maxLength: 2 });
const selectors = few(fc.constantFrom("*", "a", "/a.*/", "/.*a/"));
const permission = fc.oneof(
  { weight: 1, arbitrary: fc.constant({ resource: "application", allowedActions: ["view"] }) },
  {
    weight: 4,
    arbitrary: fc.record(
      {
        resource: fc.constant("topics"),
        allowedActions: few(fc.constantFrom("view", "edit", "seeTopic", "deleteTopic")),
        includes: selectors,
        excludes: few(fc.constantFrom("ab", "/b.*/")),
      },
      { requiredKeys: ["resource", "allowedActions", "includes"] },
    ),
  },
);
const subject = fc.record({
  kind: fc.constantFrom("user", "group"),
  provider: fc.constant("OIDC"),
  name: fc.constantFrom("x", "y"),
});
const bindings = few(fc.record({ roleName: fc.constantFrom("kept", "edited", "viewer"), subjects: few(subject) }));

test("a comparison lists exactly the decisions that differ", async () => {
  let found = 0;
  const property = fc.asyncProperty(
    few(permission),
    few(permission),
    few(permission),
    bindings,
    bindings,
    async (kept, old, next, ...bound) => {
      const [before, after] = [old, next].map((permissions, side) => ({
        ...policyOf(
          [
            { name: "kept", permissions: kept },
            { name: "edited", permissions },
          ],
          bound[side],
        ),
        auditTopic: { cluster: "c", name: "audit" },
      }));
      const requests = [
        { action: "canManageKowl" },
        ...TOPICS.flatMap((name) => actionsOf("topics").map((action) => ({ action, name, cluster: "c" }))),
      ];
      const expected = principalsOf([before, after], KNOWN).flatMap(({ who, identity }) =>
        requests.flatMap((request) => {
          const [was, is] = [before, after].map((policy) => decide(policy, identity, request).allowed);
          return was === is ? [] : [who, is ? "gains" : "loses", request.action, request.name].join();
        }),
      );
      const listed = [];
      for await (const { principals, changes } of comparePolicies({
        before,
        after,
        cluster: "c",
        names: { topics: TOPICS },
        known: KNOWN,
        prover: new Prover(COMMAND_LIMITS),
      })) {
        for (const { direction, resource, actions, names } of changes) {
          const things = { topics: names, application: [""] }[resource] ?? [];
          listed.push(
            ...principals.flatMap(({ who }) =>
              actions.flatMap((action) => things.map((name) => [who, direction, action, name].join())),
            ),
          );
        }
      }
      expect(listed.sort()).toEqual(expected.sort());
      found += listed.length;
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 40 });
  expect(found).toBeGreaterThan(200);
});

const current = policyOf(
  "roles: [{ name: own, permissions: [] }]\nmasks: [{ includes: [a], fields: [value.b] }]",
  "roleBindings: [{ roleName: own, subjects: [] }]",
);
const revise = (key, text) => revisePolicy(current, { [key]: { file: "pasted", text } });
const including = (...includes) =>
  JSON.stringify({
    roles: [{ name: "own", permissions: [{ resource: "topics", allowedActions: ["view"], includes }] }],
  });

test("what is not pasted stays, and a dropped mask is reported", () => {
  expect(revise("bindings", "roleBindings: []").policy).toMatchObject({ bindings: [], masks: current.masks });
  const { policy } = revise("roles", including("/[a-z]{1,50}-\\d{4}(-v\\d){0,3}/"));
  expect(policy.bindings).toEqual(current.bindings);
  expect(changedMasks(current, policy)).toEqual({ added: [], removed: ["value.b on a"] });
});

test.each([
  ["roles", "roles: []", 'bindings.yaml:1:16: error: This binding needs the role "own"'],
  [
    "bindings",
    "roleBindings:\n  - { roleName: owm, subjects: [] }",
    'pasted:2:17: error: No role is named "owm". Did you mean "own"?',
  ],
  ["roles", including(`/(${"a?".repeat(50)}){1000}/`), "repeats too much"],
  ["roles", including(...Array(400).fill("/a{1000}/")), "too many selectors"],
])("a faulty paste of %s is refused with its place", (key, text, message) => {
  const { policy, diagnostics } = revise(key, text);
  expect(policy).toBeUndefined();
  expect(diagnostics.map(formatDiagnostic).join()).toContain(message);
});
