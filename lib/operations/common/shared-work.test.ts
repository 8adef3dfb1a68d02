import { expect, test } from "vitest";
import { accessFor } from "@/lib/policy/access";
import { policyOf } from "@/lib/policy/testing/policies";
import { sharedByAccess } from "./shared-work";

const BASE = { resource: "topics", includes: ["/a.*/"], allowedActions: ["seeTopic"] };
const PERMISSIONS = {
  base: BASE,
  twin: BASE,
  includes: { ...BASE, includes: ["/b.*/"] },
  everything: { ...BASE, includes: undefined },
  nothing: { ...BASE, includes: [] },
  excludes: { ...BASE, excludes: ["ab"] },
  clusters: { ...BASE, clusters: ["other"] },
  actions: { ...BASE, allowedActions: ["seeTopic", "viewPartitions"] },
  resource: { ...BASE, resource: "consumerGroups", allowedActions: ["view"] },
};
const ROLES = Object.keys(PERMISSIONS);
const loadPolicy = () =>
  policyOf(
    JSON.stringify({ roles: Object.entries(PERMISSIONS).map(([name, each]) => ({ name, permissions: [each] })) }),
    [],
  );

/** Returns a function that asks for a list as a role, and tells for which role that list was computed. */
function listing() {
  const [sharedWork, first, snapshot] = [new Map(), loadPolicy(), {}];
  return (name, { policy = first, source = snapshot, options = [], length = 1, extra = [] } = {}) => {
    const { permissions } = accessFor(policy, { kind: "role", name });
    const access = { permissions: [...permissions, ...extra.flatMap((role) => policy.roles.get(role).permissions)] };
    const compute = () => new Uint8Array(length).fill(ROLES.indexOf(name));
    const recipe = { kind: "test", sources: [source], options };
    return ROLES[sharedByAccess({ policy, access, sharedWork }, recipe, compute)[0]];
  };
}

test("a list is shared by equal permissions, and by no others", () => {
  const list = listing();
  expect(ROLES.map((role) => list(role))).toEqual(ROLES.map((role) => (role === "twin" ? "base" : role)));
  expect(list("twin", { extra: ["includes"] })).toBe("twin");
  expect(list("includes", { extra: ["base"] })).toBe("twin");
});

test.each([{ policy: loadPolicy() }, { source: {} }, { options: ["-size"] }])("a list is not reused: %#", (change) => {
  const list = listing();
  list("base");
  expect(list("twin", change)).toBe("twin");
});

test("the lists that were used least recently are dropped at the limit", () => {
  const list = listing();
  list("base", { length: 5_000_000 });
  list("includes", { length: 5_000_000 });
  expect(list("twin")).toBe("twin");
});
