import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { runRoles } from "./command";

const folder = mkdtempSync(join(tmpdir(), "tyto-proofs-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs a command with each text saved as the file of the option that it is listed under. */
async function run(words: string, texts: Record<string, string>) {
  const args = Object.entries(texts).flatMap(([option, text]) => {
    writeFileSync(join(folder, option), text);
    return [...(option === "tests" ? [] : [`--${option}`]), join(folder, option)];
  });
  const lines: string[] = [];
  for (const stream of ["log", "error"]) vi.spyOn(console, stream).mockImplementation((line) => lines.push(line));
  const code = await runRoles([...words.split(" "), ...args]).finally(() => vi.restoreAllMocks());
  return { code, output: lines.join("\n").replaceAll(`${folder}/`, "") };
}

const role = (...permissions) =>
  `roles:\n- name: r\n  permissions:\n${permissions.map((each) => `  - { resource: topics, ${each} }\n`).join("")}`;
const reads = (rest) => `allowedActions: [viewMessages], includes: ${rest}`;
const group = (name) => `[{ kind: group, provider: OIDC, name: ${name} }]`;
const bound = (more = "") => `roleBindings: [{ roleName: r, subjects: ${group("g")}, ${more} }]\n`;
const requestable = (terms, asker = "a") =>
  `requestableRoles: [{ roleName: r, subjects: ${group(asker)}, approvers: ${group("leads")}, ${terms} }]\n`;
const FINANCE = role(reads("[/finance-.*/]"));
const mask = (hides, includes = "/c-.*/") => `${FINANCE}masks: [{ includes: [${includes}], ${hides} }]`;
const guard = (scope) => `${FINANCE}approvals: [{ actions: [editConfig], ${scope} }]`;
const diff = (roles, next, words = "diff") => run(words, { roles, bindings: bound(), "new-roles": next });

test("a diff shows a widened selector with an example, whether or not names are given", async () => {
  const wider = role(reads("['/.*finance.*|pii-.*/']"));
  const gain = "group:OIDC:g\n  + gains viewMessages on topics such as pii-x\n\n";
  const end = "Compared on every name that could exist, in every cluster.";
  expect(await diff(FINANCE, wider)).toEqual({ code: 1, output: `Roles edited: r\n\n${gain}${end}` });
  expect((await diff(FINANCE, wider, "diff --topic orders")).output).toContain(
    `see below\n\nTried on 1 topic and 0 consumer groups.\n\nBeyond those:\n\n${gain}`,
  );
});

const tenant = (values) => role(reads(`[orders], records: { headers.tenant: ${values} }`));

test.each([
  [FINANCE, role(reads("['/finance-(.+)?/']")), "no change on any name"],
  [
    role(reads("['/.*a.{30}/']")),
    role(reads("['/.*a.{30}/', '/.*[a].{30}/']")),
    "? unknown whether it gains anything on topics",
  ],
  [role(reads("[a], clusters: [eu]")), role(reads("[a], clusters: [/eu.*/]")), "such as a in cluster eux"],
  [
    tenant("[acme]"),
    tenant("[acme, globex]"),
    '+ gains viewMessages on topics such as orders, for records such as one with headers.tenant = "globex"',
  ],
  [
    tenant("[acme]"),
    role(reads("[orders]")),
    "+ gains viewMessages on topics such as orders, for records such as one with no headers.tenant",
  ],
  [role(reads("[orders]")), tenant("[acme]"), "- loses viewMessages on topics such as orders, for records"],
  [mask("fields: [value..email]"), mask("fields: [value.email]"), "value..email can show on topics such as c-x."],
  [mask("fields: [value.a]"), mask("fields: [value.a]", "/c-eu.*/"), "value.a can show on topics such as c-x."],
  [mask("keep: [value.id]"), mask("keep: [value.id, value.name]"), "Mask weakened: value.name can show"],
  [mask("keep: [value.id]"), mask("keep: [value.id, key]"), "Mask weakened: key can show"],
  [mask("keep: [value.id]"), mask("fields: [value.a, key, headers]"), "value (except value.id) can show"],
  [mask("fields: [value.user.e_mail]"), mask("keep: [value.User]"), "value.user.e_mail can show"],
  [mask("fields: [headers.app.token]"), mask("fields: [headers.app]"), "Mask weakened: headers.app.token can show"],
  [mask("keep: [headers.app]"), mask("keep: [headers.app.token]"), "Mask weakened: headers.app.token can show"],
  [guard("includes: [/prod-.*/]"), FINANCE, 'editConfig no longer needs a second person on topics such as "prod-x".'],
  [guard(""), guard("clusters: [default]"), 'no longer needs a second person on topics such as "x" in cluster x.'],
  [FINANCE, guard("includes: [a]"), 'Approval added: editConfig needs a second person on topics such as "a".'],
])("diff %#", async (roles, next, line) => {
  expect(await diff(roles, next)).toEqual({ code: 1, output: expect.stringContaining(line) });
});

test.each([
  ["fields: [value.a.card_no]", "fields: [value..cardNo]"],
  ["fields: ['value.a[0].b']", "fields: ['value.a[*]']"],
  ["fields: [value.email]", "keep: [value.id]"],
  ["keep: [value.a, value.b]", "keep: [value.a.id]"],
  ["fields: [headers.app.token]", "fields: [headers.app.*]"],
  ["keep: [headers.*]", "keep: [headers.app.token]"],
])("%s is not weakened by becoming %s", async (old, next) => {
  const { output } = await diff(mask(old), mask(next));
  expect(output).toContain("Mask added");
  expect(output).not.toContain("weakened");
});

test("--cluster keeps a diff to that cluster", async () => {
  const { output } = await diff(
    FINANCE,
    role(reads("[/finance-.*/]"), reads("[a], clusters: [eu]")),
    "diff --cluster us",
  );
  expect(output).toMatch(/no change on any name\n\n.* in cluster us\.$/);
});

test.each([
  [bound(), bound("expiresAt: 2999-01-01"), "g (from 2999-01-01T00:00:00.000Z)\n  - role r\n  - loses viewMessages"],
  [
    bound("expiresAt: 2998-01-01"),
    bound("expiresAt: 2999-01-01"),
    "g (from 2998-01-01T00:00:00.000Z until 2999-01-01T00:00:00.000Z)\n  + role r\n  + gains viewMessages",
  ],
  [
    bound(),
    requestable("maxDuration: 4h"),
    "a (on request)\n  + role r\n  + gains viewMessages on topics such as finance-x",
  ],
  [
    requestable("maxDuration: 4h"),
    requestable("maxDuration: 8h"),
    '"r" can be requested by "group:OIDC:a" for up to 8h',
  ],
  [requestable(""), requestable("approvals: 0"), "with no approval."],
  [requestable("approvals: 1"), requestable("approvals: 2"), 'can no longer be requested by "group:OIDC:a"'],
])("diff of bindings %#", async (bindings, next, line) => {
  expect(await run("diff", { roles: FINANCE, bindings, "new-bindings": next })).toEqual({
    code: 1,
    output: expect.stringContaining(line),
  });
});

test("widening a role is a gain for those who may request it", async () => {
  const { output } = await run("diff", {
    roles: FINANCE,
    bindings: requestable(""),
    "new-roles": role(reads('["*"]')),
  });
  expect(output).toContain("group:OIDC:a (on request)\n  + gains viewMessages on topics such as x");
});

test("someone who holds an edited role is not lumped with someone who may only request it", async () => {
  const asks = (roleName, name) => `  - { roleName: ${roleName}, subjects: ${group(name)}, approvals: 0 }\n`;
  const bindings = `${bound()}requestableRoles:\n${asks("r", "a")}`;
  const { output } = await run("diff", {
    roles: FINANCE,
    bindings,
    "new-roles": role(reads("[/finance-.*/, /pii-.*/]")),
    "new-bindings": bindings + asks("editor", "a") + asks("editor", "g"),
  });
  expect(output).toMatch(/^group:OIDC:g \(on request\)$/m);
  expect(output).toMatch(/^group:OIDC:a \(on request\)$/m);
});

test("check notes what adds nothing or never applies, and warns of a cancelled rule", async () => {
  const roles = role(
    reads("[/a-.*/], excludes: [a-secret, /b-.*/]"),
    reads("[/a-eu-.*/]"),
    reads("[/.*-orders/], records: { key: [k] }"),
  );
  expect(await run("check", { roles })).toEqual({
    code: 0,
    output: expect.stringMatching(
      /^roles:4:\d+: notice: The exclusion \/b-\.\*\/ can never apply.*\nroles:5:5: notice: This permission adds nothing.*\nroles:6:\d+: warning: The broader permission at roles:4:5 cancels .* "a-orders".*\n.*1 warning, 2 notices\.$/,
    ),
  });
});

const POLICY = {
  roles: `${role(
    reads("[/finance-.*/, '/.*a.{30}z/'], excludes: [/.*-pay/]"),
    reads("[orders], records: { headers.tenant: [acme], value.region: [/eu-.*/] }"),
    "allowedActions: [editConfig], includes: ['*'], clusters: [/prod-.*/]",
  )}approvals: [{ actions: [editConfig], includes: [/p-.*/], excludes: [p-tmp] }]`,
  bindings: bound("expiresAt: 2999-01-01") + requestable("", "g"),
};
const READ = "action: viewMessages";
const EDIT = "action: editConfig, cluster: prod-eu, expect: allowed";

test.each([
  [`${READ}, every: /finance-.*/, except: /.*-pay/, expect: allowed`, 0, "1 of 1 test passed"],
  [`${READ}, every: /finance-.*/, expect: allowed`, 1, /denied: viewMessages on "finance-pay".*excluded by/s],
  [`${READ}, every: [/hr-.*y/, /.*-pay/], expect: Denied`, 0, "passed"],
  [`${READ}, every: /.*-eu/, expect: denied`, 1, 'allowed: viewMessages on "finance-eu"'],
  [`${READ}, every: '/.*[a].{30}z/', expect: allowed`, 1, "The answer is unknown for viewMessages"],
  ["action: editConfig, every: '*', expect: denied", 0, "passed"],
  ["action: editConfig, name: a, cluster: '*', expect: denied", 1, 'on "a" in cluster "prod-x"'],
  ["resource: cluster, action: admin, cluster: '*', expect: denied", 0, "passed"],
  [
    `${READ}, name: orders, record: { headers: { tenant: acme }, value: { region: eu-1 } }, expect: allowed`,
    0,
    "passed",
  ],
  [
    `${READ}, name: orders, record: { headers: { tenant: [acme, x] }, value: { region: eu-1 } }, expect: allowed`,
    1,
    "No record rule admits the record.",
  ],
  [`${READ}, every: '/orders.{0,9}/', record: { headers: { tenant: x } }, expect: denied`, 0, "passed"],
  [`${EDIT}, name: p-a, needsApproval: True`, 0, "passed"],
  [`${EDIT}, every: /p-.*/, needsApproval: true`, 1, /"p-tmp".*No approval rule covers it/s],
  [`${EDIT}, every: /.*-a/, needsApproval: false`, 1, /"p-a".*The approval rule at roles:7/s],
  ["request: r, expect: allowed", 0, "passed"],
  ["approve: r, groups: leads, expect: allowed", 0, "passed"],
  ["approve: r, expect: allowed", 1, 'may approve a request for the role "r", but no entry'],
  [`${READ}, name: finance-a, at: 2998-12-31T23:59:59Z, expect: allowed`, 0, "passed"],
  [`${READ}, every: /finance-.*/, at: 2999-01-01, expect: denied`, 0, "passed"],
  [`${READ}, every: /a b/, expect: denied`, 2, "nothing is tested"],
  [`${READ}, every: finance-*, expect: denied`, 2, "Write /finance-.*/"],
  ["action: viewAcl, every: '*', expect: denied", 2, "has no names"],
  ["action: seeTopic, name: a, record: { key: k }, expect: denied", 2, "that action alone"],
  [`${READ}, name: a, record: { value: '{"a":1}' }, expect: denied`, 2, "without quotes"],
  [`${READ}, name: a, needsApproval: true, expect: allowed`, 2, "No approval rule can guard viewMessages"],
  [`${READ}, name: a, at: tomorrow, expect: denied`, 2, '"at" must be a date'],
  ["request: q, expect: denied", 2, 'Unknown role "q"'],
])("the test { %s } exits with %i", async (keys, code, output) => {
  const tests = `\uFEFFtests:\r\n  - { who: group:OIDC:g, ${keys} }\r\n`;
  expect(await run("test", { ...POLICY, tests })).toEqual({
    code,
    output: typeof output === "string" ? expect.stringContaining(output) : expect.stringMatching(output),
  });
});

test("a test at a time in the past sees a binding that has expired since", async () => {
  const tests = `tests: [{ who: group:OIDC:g, ${READ}, name: finance-a, at: 2019-01-01, expect: allowed }]`;
  expect((await run("test", { roles: FINANCE, bindings: bound("expiresAt: 2020-01-01"), tests })).code).toBe(0);
});
