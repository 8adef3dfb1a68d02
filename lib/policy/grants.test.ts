import { afterEach, expect, test, vi } from "vitest";
import { accessFor } from "./access";
import { ACTIONS, RESOURCE_OF } from "./actions";
import { decide } from "./decide";
import { withGrants, withoutGrants } from "./grants";
import { PolicyStore } from "./loading/store";
import { revisePolicy } from "./parse/revise";
import { claimGroupsOf } from "./policy";
import { policyOf } from "./testing/policies";

const group = (name) => ({ kind: "group", provider: "OIDC", name });
const asker = { kind: "user", provider: "OIDC", name: "asker", groups: [{ name: "finance" }] };
const ROLES = [
  {
    name: "mixed",
    permissions: [
      { resource: "topics", includes: ["/a.*/"], excludes: ["ab"], allowedActions: ["view"], clusters: ["eu"] },
      { resource: "topics", includes: ["ab", "b"], allowedActions: ["edit"] },
      { resource: "consumerGroups", includes: ["*"], allowedActions: ["admin"], clusters: ["/u.*/"] },
    ],
  },
];
const entries = ["mixed", "admin"].map((roleName) => ({
  roleName,
  subjects: [group("finance")],
  approvers: [group("leads")],
}));
const policy = policyOf(ROLES, JSON.stringify({ requestableRoles: entries }));
const grant = (fields) => ({ requestId: "r", asker, durationMs: 1000, approvalsNeeded: 1, expiresAt: 1, ...fields });

afterEach(() => vi.useRealTimers());

test("a grant allows exactly what its role allows within its topic and cluster", () => {
  const questions = ACTIONS.flatMap((action) =>
    RESOURCE_OF[action] === "application"
      ? [{ action }]
      : ["eu", "us"].flatMap((cluster) => ["a.", "aa", "ab", "b", "c"].map((name) => ({ action, cluster, name }))),
  );
  for (const roleName of ["mixed", "admin"]) {
    const whole = accessFor(policy, { kind: "role", name: roleName });
    for (const topic of [undefined, "a.", "ab", "c"]) {
      for (const cluster of [undefined, "eu", "us"]) {
        const granted = withGrants(policy, [grant({ roleName, topic, cluster })]);
        const expected = questions.filter(
          (each) =>
            whole.can(each) &&
            (!cluster || each.cluster === cluster) &&
            (!topic || (RESOURCE_OF[each.action] === "topics" && each.name === topic)),
        );
        expect(questions.filter(accessFor(granted, asker).can)).toEqual(expected);
        expect(questions.filter((each) => decide(granted, asker, each).allowed)).toEqual(expected);
      }
    }
  }
});

test("a grant is its asker's alone, and only while they may ask", () => {
  const granted = withGrants(policy, [grant({ roleName: "admin" })]);
  const others = [{ name: "colleague" }, { name: "Asker" }, { provider: "Keycloak" }, { groups: [] }];
  for (const other of others) expect(accessFor(granted, { ...asker, ...other }).hasAnyPermission).toBe(false);
  expect(accessFor(granted, asker).hasAnyPermission).toBe(true);
  expect(withoutGrants(granted)).toBe(policy);
});

test("a trial policy keeps the grants that it allows", () => {
  const granted = withGrants(policy, [grant({ roleName: "admin" }), grant({ roleName: "mixed" })]);
  const text = JSON.stringify({ requestableRoles: entries.slice(0, 1) });
  const trial = revisePolicy(granted, { bindings: { file: "pasted", text } }).policy;
  expect(trial.grants).toMatchObject([{ roleName: "mixed" }]);
});

test("a binding ends at its time without a reload, and the login cookie's groups stay the same", () => {
  vi.useFakeTimers({ now: Date.parse("2030-01-31T17:59:59.999Z") });
  const binding = (roleName, expiresAt) => ({ roleName, expiresAt, subjects: [group("finance")] });
  const store = new PolicyStore(
    policyOf([], [binding("admin", "2030-01-31T19:00:00+01:00"), binding("viewer", "2030-02-01")]),
  );
  const held = () =>
    ["deleteTopic", "seeTopic"].map((action) =>
      accessFor(store.current(), asker).can({ action, cluster: "eu", name: "a" }),
    );
  expect(held()).toEqual([true, true]);
  vi.advanceTimersByTime(1);
  expect(held()).toEqual([false, true]);
  expect(store.current()).toBe(store.current());
  vi.advanceTimersByTime(6 * 3_600_000);
  expect(held()).toEqual([false, false]);
  expect([...claimGroupsOf(store.current(), "OIDC")]).toEqual(["finance"]);
});
