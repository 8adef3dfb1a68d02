import { encode } from "next-auth/jwt";
import { pino } from "pino";
import { expect, test } from "vitest";
import { accounts, openVendor } from "@/dev/testing/directories";
import { Authenticator } from "@/lib/auth/authenticator";
import { sessionOf } from "@/lib/auth/session";
import { roleAssignmentsOf } from "@/lib/policy/policy";
import { policyOf } from "@/lib/policy/testing/policies";
import { SharedState } from "@/lib/state/shared-state";
import { boundGroupViews } from "./views/groups";

async function open(provider, members?, change?) {
  const vendor = await openVendor(provider, members, change);
  const { config, directories } = vendor;
  const log = pino({ level: "silent" });
  const auth = new Authenticator(config, directories, new SharedState(undefined, log), log);
  const policy = vendor.policyFor();
  return {
    ...vendor,
    views: (search = "", of = policy) => boundGroupViews(of, { config, people: auth.people, directories }, search),
    /** Signs in once, and returns a function that looks up the roles that this login currently has. */
    async signIn(person) {
      const token = sessionOf({ provider, groups: [], ...person }, policy, auth.usesClaims(provider));
      const salt = auth.cookies.name("session");
      const headers = new Headers({
        cookie: `${salt}=${await encode({ token, secret: config.login.jwtSecret, salt })}`,
      });
      return async () => {
        const who = await auth.identify(headers, policy);
        return who.ok ? roleAssignmentsOf(policy, who.identity).map(({ role }) => role.name) : [];
      };
    },
  };
}

test("a member gains and loses a role with the directory, on one login and whatever it claimed", async () => {
  const { follow, signIn, standIn, key, resync } = await open("Okta", []);
  await follow();
  const roles = await signIn({ name: "analyst@example.com", id: "00u7", groups: [key] });
  expect(await roles()).toEqual([]);
  standIn.groups.set(key, { accounts: [{ id: 7, name: "analyst" }] });
  await resync();
  expect(await roles()).toEqual(["viewer"]);
  standIn.groups.set(key, { accounts: [{ id: 7, name: "analyst", status: "DEPROVISIONED" }] });
  await resync();
  expect(await roles()).toEqual([]);
});

test("a group shows its members, bounded and searchable, and then how its sync fails", async () => {
  const { follow, views, standIn, resync, clock } = await open("GitHub", accounts(250));
  expect(views()).toMatchObject([{ status: "pending" }]);
  await follow();
  expect(views()).toMatchObject([{ name: "example/finance", source: "directory", status: "synced", memberCount: 250 }]);
  expect(views()[0].members).toHaveLength(200);
  expect(views("finance ANALYST-249")).toMatchObject([{ members: ["analyst-249"], matchingCount: 1 }]);
  expect(views("payroll")).toEqual([]);

  standIn.fault = () => ({ status: 500 });
  await resync();
  const times = { syncedAt: "2030-01-01T00:00:00.000Z", lapsesAt: "2030-01-01T01:00:00.000Z" };
  expect(views()).toMatchObject([{ status: "stale", memberCount: 250, error: "GitHub answered 500.", ...times }]);
  clock.advance(3_600_000);
  expect(views()).toMatchObject([{ status: "off", memberCount: 0, ...times }]);
});

test("a claim group shows the members seen", async () => {
  const { views, signIn, key } = await open("Okta", [], (settings) => delete settings.directory);
  const roles = await signIn({ name: "analyst", groups: [key] });
  expect(await roles()).toEqual(["viewer"]);
  expect(views()).toMatchObject([{ source: "claim", status: null, members: ["analyst"] }]);
});

test.each(["Google", "GitHub"])("a %s group with no directory says that it grants nothing", async (provider) => {
  const { follow, views, logged } = await open(provider, [], (settings) => delete settings.directory);
  await follow();
  const reason = `grants nothing until login.${provider.toLowerCase()}.directory.`;
  expect(views()).toMatchObject([{ source: "none", status: "off", error: expect.stringContaining(reason) }]);
  expect(logged).toEqual([expect.stringContaining(reason)]);
  const other = policyOf([], [{ roleName: "viewer", subjects: [{ kind: "group", provider: "OIDC", name: "staff" }] }]);
  expect(views("", other)[0].error).toContain("login with OIDC is not enabled");
});
