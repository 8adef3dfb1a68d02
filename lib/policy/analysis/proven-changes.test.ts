import fc from "fast-check";
import { expect, test } from "vitest";
import { accessFor } from "@/lib/policy/access";
import { policyAt } from "@/lib/policy/policy";
import { COMMAND_LIMITS } from "@/lib/policy/proofs/budget";
import { provenFindings } from "@/lib/policy/proofs/findings";
import { findCounterexample } from "@/lib/policy/proofs/counterexample";
import { Prover } from "@/lib/policy/proofs/prover";
import { admitsSample } from "@/lib/policy/record-rules";
import { allTexts } from "@/lib/policy/testing/names";
import { policyOf } from "@/lib/policy/testing/policies";
import { comparePolicies } from "./diff";

// The selectors below are so simple that these names, clusters and records show every difference that they can make.
// Brute force therefore gives the whole truth, and proofs must agree with it in both directions.
const NAMES = [...allTexts("abx", 2).slice(1), "aab", "bab", "xab"];
const CLUSTERS = ["p", "pq", "q", "x"];
const RECORDS = ["k", "l", "x", undefined].flatMap((key) =>
  [[], ["a"], ["b"], ["x"], ["a", "b"], [null]].map((values) => ({
    key,
    headers: { members: values.map((value) => ({ name: "t", value })) },
  })),
);
const ACTIONS = ["seeTopic", "viewMessages"];
const USER = { kind: "user", provider: "OIDC", name: "u", groups: [] };
const [EXPIRY, LATER] = ["2999-01-01T00:00:00Z", Date.parse("2999-06-01")];
const RUNS = 40;

const few = (item, maxLength = 2) => fc.array(item, { minLength: 1, maxLength });
const names = few(fc.constantFrom("*", "a", "ab", "/a.*/", "/.*b/", "/[^a].*/", "/.*a.*/"));
const records = fc
  .record(
    { key: few(fc.constantFrom("k", "l", "*")), "headers.t": few(fc.constantFrom("a", "b", "/a|b/", "*", "null")) },
    { requiredKeys: [] },
  )
  .map((rule) => (Object.keys(rule).length > 0 ? rule : undefined));
const permissions = few(
  fc.record(
    {
      resource: fc.constant("topics"),
      allowedActions: few(fc.constantFrom(...ACTIONS)),
      includes: names,
      excludes: few(fc.constantFrom("ab", "/b.*/", "/.*b/")),
      clusters: few(fc.constantFrom("p", "q", "/p.*/")),
      records,
    },
    { requiredKeys: ["resource", "allowedActions", "includes"] },
  ),
  3,
);
const bind = (roleName, expiresAt?) => ({
  roleName,
  expiresAt,
  subjects: [{ kind: "user", provider: "OIDC", name: "u" }],
});
const policyWith = (granted) => policyOf([{ name: "own", permissions: granted }], [bind("own")]);

/** Everything that the user may do on one topic. */
function deedsOn(access, cluster, name): string[] {
  const scope = access.recordScopeOn(cluster, name);
  const admitted = RECORDS.flatMap((record, index) => (admitsSample(scope, record) ? `viewMessages ${index}` : []));
  return [...access.actionsOn("topics", cluster, name), ...admitted];
}

function allDeeds(policy): string[] {
  const access = accessFor(policy, USER);
  return CLUSTERS.flatMap((cluster) =>
    NAMES.flatMap((name) => deedsOn(access, cluster, name).map((deed) => `${deed} ${cluster} ${name}`)),
  );
}

function actionsOnlyIn(deeds: string[], others: string[]): string[] {
  const had = new Set(others);
  return [...new Set(deeds.filter((deed) => !had.has(deed)).map((deed) => deed.split(" ")[0]))].sort();
}

async function compare(before, after, limits = COMMAND_LIMITS) {
  const comparison = { before, after, cluster: "p", onEveryCluster: true, names: {}, known: [] };
  const differences = [];
  for await (const each of comparePolicies({ ...comparison, prover: new Prover(limits) })) differences.push(each);
  return differences;
}

test("a comparison proves exactly the gains and losses that brute force finds, now and after an expiry", async () => {
  const outcomes = { changed: 0, same: 0 };
  const property = fc.asyncProperty(
    permissions,
    permissions,
    permissions,
    fc.boolean(),
    async (temporary, old, next, keeps) => {
      const policies = [old, keeps ? [...next, ...old] : next].map((own) =>
        policyOf(
          [
            { name: "temporary", permissions: temporary },
            { name: "own", permissions: own },
          ],
          [bind("own"), bind("temporary", EXPIRY)],
        ),
      );
      const differences = await compare(...policies);
      expect(differences.flatMap(({ unknown }) => unknown)).toEqual([]);
      for (const time of [0, LATER]) {
        const proven = differences.find(({ from = 0, until = Infinity }) => from <= time && time < until)?.proven ?? [];
        const sides = policies.map((policy) => policyAt(policy, time));
        const deeds = sides.map(allDeeds);
        for (const [direction, has, had] of [
          ["gains", 1, 0],
          ["loses", 0, 1],
        ]) {
          const changes = proven.filter((change) => change.direction === direction);
          const expected = actionsOnlyIn(deeds[has], deeds[had]);
          expect([...new Set(changes.flatMap(({ actions }) => actions))].sort()).toEqual(expected);
          outcomes[expected.length > 0 ? "changed" : "same"]++;
          for (const { actions, examples } of changes) {
            for (const { cluster, name } of examples) {
              const [now, earlier] = [has, had].map((side) => deedsOn(accessFor(sides[side], USER), cluster, name));
              expect(actionsOnlyIn(now, earlier)).toEqual(actions);
            }
          }
        }
      }
    },
  );
  await fc.assert(property, { seed: 15, numRuns: RUNS });
  expect(Math.min(outcomes.changed, outcomes.same)).toBeGreaterThan(20);
});

test("the permissions noted as needless can go together, and no other can", () => {
  let noted = 0;
  const property = fc.property(permissions, permissions, (first, second) => {
    const all = [...first, ...second];
    const policy = policyWith(all);
    const lines = provenFindings(new Prover(COMMAND_LIMITS), policy)
      .filter(({ message }) => message.includes("adds nothing"))
      .map(({ line }) => line);
    const kept = all.filter((_, index) => !lines.includes(policy.roles.get("own").permissions[index].place.line));
    const count = allDeeds(policy).length;
    expect(allDeeds(policyWith(kept)).length).toBe(count);
    for (const index of kept.keys()) expect(allDeeds(policyWith(kept.toSpliced(index, 1))).length).toBeLessThan(count);
    noted += lines.length;
  });
  fc.assert(property, { seed: 15, numRuns: RUNS });
  expect(noted).toBeGreaterThan(10);
});

test("a test with every has a counterexample exactly when brute force finds one", () => {
  const outcomes = new Set();
  const property = fc.property(
    permissions,
    permissions,
    fc.constantFrom(...RECORDS),
    fc.boolean(),
    (granted, [asked], record, allowed) => {
      const policy = policyWith(granted);
      const [selectors] = policyWith([{ clusters: ["*"], ...asked }]).roles.get("own").permissions;
      const access = accessFor(policy, USER);
      const breaks = ({ cluster, name }) =>
        !!(selectors.includes.find(name) && !selectors.excludes?.find(name) && selectors.clusters.find(cluster)) &&
        admitsSample(access.recordScopeOn(cluster, name), record) !== allowed;
      const prover = new Prover(COMMAND_LIMITS);
      const expectation = { identity: USER, allowed, record, selectors };
      const found = prover.budget.ask(() =>
        findCounterexample(prover, policy, expectation, { action: "viewMessages" }),
      );
      if (found) expect(breaks(found)).toBe(true);
      else expect(CLUSTERS.some((cluster) => NAMES.some((name) => breaks({ cluster, name })))).toBe(false);
      outcomes.add(`${allowed} ${!found}`);
    },
  );
  fc.assert(property, { seed: 15, numRuns: 3 * RUNS });
  expect(outcomes.size).toBe(4);
});

const reading = (includes, more = {}) => ({ resource: "topics", allowedActions: ["viewMessages"], includes, ...more });

test("however low the limits, a gain is either shown or unknown", async () => {
  const [before, after] = ["/a-.*/", "/.*a-.*/"].map((selector) => policyWith([reading([selector])]));
  const answers = new Set();
  for (let total = 0; total < 8000; total += 151) {
    const [{ proven, unknown }] = await compare(before, after, { perQuestion: total, total });
    expect([...proven, ...unknown].map(({ direction }) => direction)).toContain("gains");
    answers.add(proven.length > 0);
  }
  expect(answers.size).toBe(2);
});

test("reading the audit topic is gained with canManageKowl, and writing to it never is", async () => {
  const auditTopic = { cluster: "p", name: "audit" };
  const added = [
    { resource: "application", allowedActions: ["view"] },
    reading(["audit"], { allowedActions: ["deleteTopic"] }),
  ];
  const [before, after] = [[], added].map((more) => ({ ...policyWith([reading(["*"]), ...more]), auditTopic }));
  expect((await compare(before, after))[0].proven).toMatchObject([
    { actions: ["canManageKowl"] },
    { actions: ["deleteTopic"], examples: [{ cluster: "x", name: "audit" }] },
    { actions: ["viewMessages"], examples: [auditTopic] },
  ]);
});

test("rules whose paths overlap give unknown, and not a false gain", async () => {
  const [before, after] = ["value.a.b", "value.a.*"].map((path) =>
    policyWith([reading(["t"], { records: { [path]: ["x"], "value..b": ["x"] } })]),
  );
  const [{ proven, unknown }] = await compare(before, after);
  expect(unknown.length).toBeGreaterThan(0);
  expect(proven.filter(({ direction }) => direction === "loses")).toEqual([]);
});
