import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { tempFolder } from "@/dev/system/cleanup";
import { loadConfig } from "@/lib/config/load";
import { OIDC } from "@/lib/config/testing/load";
import { ownTopicsOf, policySourceOf } from "./source";

test("bindings in the configuration file are read, and read again when it changes", () => {
  const folder = tempFolder("config");
  onTestFinished(folder.remove);
  const file = join(folder.path, "tyto.yaml");
  const bind = (role) =>
    writeFileSync(
      file,
      `authorization: { roleBindings: [{ roleName: ${role}, users: [{ loginType: oidc, name: a }] }] }`,
    );
  bind("admin");
  const source = policySourceOf(loadConfig([], { ...OIDC, KAFKA_BROKERS: "a", CONFIG_FILEPATH: file }).config);
  const version = source.version();
  expect(source.load().policy.bindings).toMatchObject([{ roleName: "admin", subjects: [{ provider: "OIDC" }] }]);

  bind("viewer");
  expect(source.version()).not.toBe(version);
  expect(source.load().policy.bindings).toMatchObject([{ roleName: "viewer" }]);
});

test("bindings indented with no-break spaces are read, in the configuration and in a bindings file", () => {
  const folder = tempFolder("config");
  onTestFinished(folder.remove);
  const file = join(folder.path, "tyto.yaml");
  const text =
    "authorization:\n  roleBindings:\n    - roleName: admin\n      users:\n        - loginType: oidc\n          name: a\n";
  writeFileSync(
    file,
    text.replace(/^ +/gm, (indent) => "\u00a0".repeat(indent.length)),
  );
  for (const setting of ["CONFIG_FILEPATH", "BUSINESS_ROLEBINDINGSFILEPATH"]) {
    const { config } = loadConfig([], { ...OIDC, KAFKA_BROKERS: "a", [setting]: file });
    expect(policySourceOf(config).load().policy.bindings).toMatchObject([
      { roleName: "admin", subjects: [{ name: "a" }] },
    ]);
  }
});

test("the audit topic is on the first cluster", () => {
  const clusters = { CLUSTERS_0_NAME: "eu", CLUSTERS_0_BROKERS: "a", CLUSTERS_1_NAME: "us", CLUSTERS_1_BROKERS: "b" };
  const { config } = loadConfig([], { ...clusters, BUSINESS_AUDITLOG_ENABLED: "1", BUSINESS_AUDITLOG_TOPIC: "audit" });
  expect(ownTopicsOf(config).auditTopic).toEqual({ cluster: "eu", name: "audit" });
});

test("a policy that needs the state topic loads only if there is one", () => {
  const folder = tempFolder("config");
  onTestFinished(folder.remove);
  const file = join(folder.path, "roles.yaml");
  writeFileSync(file, "roles: []\napprovals:\n  - actions: [deleteTopic]\n");
  const load = (env) =>
    policySourceOf(loadConfig([], { KAFKA_BROKERS: "a", BUSINESS_ROLESFILEPATH: file, ...env }).config).load();
  expect(load({})).toEqual({
    diagnostics: [
      expect.objectContaining({
        severity: "error",
        file,
        line: 3,
        message: expect.stringMatching(/"approvals".*business\.state/),
      }),
    ],
  });
  const { policy } = load({ BUSINESS_STATE_TOPIC: "_state", BUSINESS_STATE_SECRETS: "0123456789" });
  expect(policy.stateTopic).toEqual({ cluster: "default", name: "_state" });
});
