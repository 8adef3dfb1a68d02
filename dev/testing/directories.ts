import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pino } from "pino";
import { expect, onTestFinished } from "vitest";
import { startGitHubDirectory } from "@/dev/directories/github";
import { startGoogleDirectory } from "@/dev/directories/google";
import { startOktaDirectory } from "@/dev/directories/okta";
import { tempFolder } from "@/dev/system/cleanup";
import { Directories } from "@/lib/auth/directory/directories";
import { TestClock, until } from "@/lib/auth/directory/testing/clock";
import { loadConfig } from "@/lib/config/load";
import { subjectKey } from "@/lib/policy/subject";
import { policyOf } from "@/lib/policy/testing/policies";

export const REFRESH_MS = 300_000;

const VENDORS = {
  Google: { start: startGoogleDirectory, key: "finance@example.com", group: { name: "finance@example.com" } },
  GitHub: { start: startGitHubDirectory, key: "example/finance", group: { organization: "example", name: "finance" } },
  Okta: { start: startOktaDirectory, key: "00gFinance", group: { name: "00gFinance" } },
};

export const accounts = (count) => Array.from({ length: count }, (_, id) => ({ id, name: `analyst-${id}` }));

/**
 * Starts a fake Google, GitHub or Okta directory that has one group, and creates Tyto's `Directories` object,
 * configured to sync from that fake. `change` may edit the provider's settings first.
 */
export async function openVendor(provider, members = accounts(3), change = (settings) => settings) {
  const { start, key, group } = VENDORS[provider];
  const { path: folder, remove } = tempFolder("directory");
  const clock = new TestClock();
  const standIn = await start(clock.now, folder);
  standIn.groups.set(key, { accounts: members });

  const [[section, settings]] = Object.entries(standIn.settings);
  change(settings);
  const client = { enabled: true, clientId: "tyto", clientSecret: "client-secret" };
  const login = { jwtSecret: "0123456789abcdef".repeat(3), [section]: { ...client, ...settings } };
  const file = join(folder, "tyto.yaml");
  const business = { roleBindingsFilepath: join(folder, "bindings.yaml") };
  await writeFile(file, JSON.stringify({ kafka: { brokers: ["127.0.0.1:9092"] }, business, login }));
  const { config, errors } = await loadConfig([], { CONFIG_FILEPATH: file });
  expect(errors).toEqual([]);

  const logged = [];
  const directories = new Directories(config, pino({ level: "debug" }, { write: (line) => logged.push(line) }), clock);
  onTestFinished(async () => {
    directories.close();
    await standIn.stop();
    remove();
  });

  const subject = (name) => ({ kind: "group", provider, ...name });
  const policyFor = (names = [group]) => policyOf([], [{ roleName: "viewer", subjects: names.map(subject) }]);
  const state = (name = group) => directories.stateOf(subjectKey(subject(name)));
  /**
   * Waits until the code under test has set a timer of `ms` milliseconds, and then advances the test clock to fire that
   * timer.
   */
  async function pass(ms) {
    await until(() => expect(clock.waits).toContain(ms));
    clock.advance(ms);
  }
  return {
    ...{ standIn, settings, config, clock, directories, logged, key, group, policyFor, state, pass },
    follow: (names?) => directories.follow(policyFor(names)),
    names: (name?) => state(name).members.map((member) => member.name),
    /** Triggers the next sync of the group, and waits until it has finished. */
    async resync(ms = REFRESH_MS) {
      const before = logged.length;
      await pass(ms);
      await until(() => expect(logged.length).toBeGreaterThan(before));
    },
  };
}
