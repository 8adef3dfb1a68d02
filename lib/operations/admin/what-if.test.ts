import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { RUN } from "@/lib/gate/operation";
import { accessFor } from "@/lib/policy/access";
import { loadPolicyFiles } from "@/lib/policy/loading/files";
import { getPolicyTexts, tryPolicy } from "./what-if.operations";

const folder = mkdtempSync(join(tmpdir(), "tyto-what-if-"));
afterAll(() => rmSync(folder, { recursive: true }));

const FILES = {
  "roles/a.yaml": `# Kept as written.
roles:
  - { name: reader, permissions: [{ resource: topics, includes: [/finance-.*/], allowedActions: [viewMessages] }] }`,
  "roles/b.yaml": "---\nmasks: [{ includes: [/c-.*/], fields: [value..email] }]\n",
  "roles/bindings.yaml": "roleBindings: [{ roleName: reader, subjects: [{ kind: user, provider: OIDC, name: a }] }]",
  "config.yaml": `kafka: { sasl: { password: planted } }
authorization: { roleBindings: [{ roleName: viewer, users: [{ loginType: basic, name: "007" }] }] }`,
};
mkdirSync(join(folder, "roles"));
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
const [rolesPath, bindingsPath, configPath] = ["roles", "roles/bindings.yaml", "config.yaml"].map((name) =>
  join(folder, name),
);
const policy = {
  ...loadPolicyFiles({ rolesPath, bindingsPath, configPath }).policy,
  auditTopic: { cluster: "default", name: "planted-audit" },
};

const kafka = {
  name: "default",
  metadata: { get: async () => ({ value: { topics: new Map() } }) },
  groups: { get: async () => ({ value: { byId: new Map(), failures: [] } }) },
};
const context = {
  policy,
  access: accessFor(policy, { kind: "role", name: "reader" }),
  signal: new AbortController().signal,
  runtime: {
    clusters: new Map([["default", { kafka }]]),
    auth: { refusedUsers: () => [], seenUsers: () => [], usesClaims: () => false },
    people: { all: () => [] },
    directories: { members: () => [], usesDirectory: () => false, groupsOf: () => [] },
  },
};
const run = async (operation, input = {}) =>
  operation.output.parse(await operation[RUN](operation.input.parse(input), context));
const tryEdit = async (old, next) =>
  (await run(tryPolicy, { roles: (await run(getPolicyTexts)).roles.replace(old, next) })).effect;

test("the texts to start from are those in force, change nothing, and hold nothing else of the configuration", async () => {
  writeFileSync(join(folder, "roles/a.yaml"), "roles: [broken");
  const texts = await run(getPolicyTexts);
  expect(texts.roles).toContain("# Kept as written.");
  expect(JSON.stringify(texts)).not.toContain("planted");
  expect(await run(tryPolicy, texts)).toMatchObject({
    diagnostics: [],
    effect: { differenceCount: 0, safeguards: [], masks: { added: [], removed: [] } },
  });
});

test("a gain on no existing topic is shown with an example, but Tyto's own topic stays unnamed", async () => {
  const effect = await tryEdit("/finance-.*/]", "/finance-.*/, /pii-.*/]");
  expect(effect).toMatchObject({ gaining: 1, losing: 0, unknown: 0 });
  expect(effect.differences[0].changes).toMatchObject([
    { direction: "gains", nameCount: 0, examples: [{ name: "pii-x" }] },
  ]);

  const { differences } = await tryEdit(
    "[/finance-.*/], allowedActions: [viewMessages]",
    '["*"], allowedActions: [seeTopic]',
  );
  expect(differences[0].changes[0].examples.map(({ name }) => name)).toEqual(["x", null]);
});

test("a weakened mask is shown, and a proof that is too much work is unknown", async () => {
  expect((await tryEdit("value..email", "value.email")).safeguards).toMatchObject([
    { kind: "mask", effect: "loosens" },
  ]);
  const effect = await tryEdit("/finance-.*/", "'/.*a.{20}|.*[^a].{20}|.{0,20}/'");
  expect(effect).toMatchObject({
    unknown: 1,
    differences: [{ unknown: [{ direction: "loses", resource: "topics" }] }],
  });
});
