import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { format } from "prettier";
import { expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { ACTIONS } from "./actions";
import { PROVIDERS } from "./identity";
import { parseExpectations } from "./parse/expectations";
import { parse, policyOf } from "./testing/policies";
import { SCHEMAS } from "./testing/schemas";
import { RESOURCE_WORDS } from "./vocabulary";

const ajv = new Ajv({ strict: false });
const example = (name) => readFileSync(`roles/${name}.yaml`, "utf8");
const LOADS = {
  roles: (text) => parse(text).policy,
  "role-bindings": (text) => parse(example("roles"), text).policy,
  tests: (text) => parseExpectations({ file: "tests", text }, policyOf(example("roles"))).expectations,
};

const permission = (fields) => ({ roles: [{ name: "a", permissions: [fields] }] });
const bound = (subject) => ({ roleBindings: [{ roleName: "viewer", subjects: [subject] }] });
const ACTION_WORDS = [...ACTIONS, "VIEW", "editor", "admin", "viewConsoleUsers", "createPipeline", "read"];

const CASES = {
  roles: [
    ...[...RESOURCE_WORDS, "Topics", "secrets", "topic"].flatMap((resource) => [
      ...ACTION_WORDS.map((action) => permission({ resource, allowedActions: [action] })),
      ...["includes", "excludes", "clusters"].map((key) => permission({ resource, allowedActions: [], [key]: [7] })),
    ]),
    ...["topics", "consumerGroups"].flatMap((resource) =>
      ACTION_WORDS.map((action) => permission({ resource, allowedActions: [action], records: { key: [7] } })),
    ),
    ...[{}, [], { "value..a": ["b"] }, { "Headers.a": [] }, { "value.a": "b" }, { tenant: ["a"] }].map((records) =>
      permission({ resource: "topics", allowedActions: ["view"], records }),
    ),
    { roles: [{ name: "admin", permissions: [] }] },
    { masks: [] },
    ...ACTION_WORDS.map((action) => ({ approvals: [{ actions: [action], includes: ["a"], clusters: ["b"] }] })),
    { approvals: [{ includes: ["a"] }] },
    ...[{ keep: [] }, { keep: ["value..id"] }, { keep: ["id"] }, { keep: ["key"], fields: ["value"] }].map((paths) => ({
      masks: [{ includes: ["a"], ...paths }],
    })),
    ...["value", "Headers.a", "key[0]", "values", "email"].map((field) => ({
      masks: [{ includes: ["a"], fields: [field] }],
    })),
  ],
  "role-bindings": [
    ...["user", "GROUP", "serviceAccount", "team"].flatMap((kind) =>
      [...PROVIDERS, "github", "Facebook", undefined].flatMap((provider) =>
        [undefined, "example"].map((organization) => bound({ kind, provider, organization, name: 7 })),
      ),
    ),
    ...["basic", "ldap"].map((loginType) => ({
      authorization: { roleBindings: [{ roleName: "viewer", users: [{ loginType, name: "a" }] }] },
    })),
  ],
  tests: [
    { tests: [] },
    ...[
      { action: "seeTopic", every: "/a.*/", except: ["ab"], cluster: "*", at: "2030-01-31" },
      { action: "seeTopic", every: [] },
      { action: "seeTopic", every: "*", name: "a" },
      { action: "seeTopic", except: "a", name: "a" },
      { action: "viewMessages", name: "a", record: { value: { b: 1 }, headers: { c: "d" } } },
      { action: "viewMessages", name: "a", record: { header: {} } },
      ...[true, "False", "yes"].map((needsApproval) => ({ action: "deleteTopic", name: "a", needsApproval })),
      { request: "viewer" },
      { approve: ["viewer"] },
      { request: "viewer", approve: "viewer" },
      { request: "viewer", name: "a" },
    ].map((keys) => ({ tests: [{ who: "OIDC:a", expect: "allowed", ...keys }] })),
    ...["Allowed", "denied", "yes"].flatMap((expect) =>
      ["role:viewer", "nobody"].flatMap((who) =>
        ["SEETOPIC", ["seeTopic"], [], "see"].map((action) => ({
          tests: [{ who, action, name: "a", cluster: "b", expect }],
        })),
      ),
    ),
  ],
};
const WHOLE = {
  roles: {
    ...permission({ resource: "topics", allowedActions: ["view"], includes: ["a"], excludes: ["b"], clusters: ["c"] }),
    masks: [{ includes: ["a"], excludes: ["b"], clusters: ["c"], fields: ["value.a"] }],
  },
  "role-bindings": bound({ kind: "group", provider: "GitHub", organization: "example", name: "a" }),
  tests: { tests: [{ who: "OIDC:a", groups: ["b"], resource: "cluster", action: "viewAcl", expect: "denied" }] },
};

/**
 * Returns copies of the value that each have one mistake, at any depth: a key is removed, a key's value is replaced by
 * a list that holds an empty list, or an unknown key is added.
 */
function slipsOf(value) {
  if (Array.isArray(value)) return slipsOf(value[0]).map((item) => [item]);
  if (typeof value !== "object") return [];
  const changed = Object.entries(value).flatMap(([key, inner]) =>
    [undefined, [[]], ...slipsOf(inner)].map((other) => ({ ...value, [key]: other })),
  );
  return [{ ...value, surplus: 1 }, ...changed];
}

for (const [name, schema] of Object.entries(SCHEMAS)) {
  test(`schemas/${name}.schema.json is up to date`, async () => {
    const text = await format(JSON.stringify(schema), { parser: "json", printWidth: 120 });
    await expect(text).toMatchFileSnapshot(`../../schemas/${name}.schema.json`);
  });

  test(`the ${name} schema accepts what the parser accepts, and no more`, () => {
    const validate = ajv.compile(schema);
    expect(validate(parseYaml(example(name)))).toBe(true);
    const texts = [WHOLE[name], ...slipsOf(WHOLE[name]), ...CASES[name]].map((each) => JSON.stringify(each));
    const loading = texts.filter(LOADS[name]);
    expect(texts.filter((text) => validate(JSON.parse(text)))).toEqual(loading);
    expect(loading.length).toBeGreaterThan(5);
    expect(loading.length).toBeLessThan(texts.length - 5);
  });
}
