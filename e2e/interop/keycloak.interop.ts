import { randomUUID } from "node:crypto";
import { expect, test } from "@playwright/test";
import { startKeycloak } from "@/dev/keycloak";
import { launchConsole } from "@/dev/stack/console";
import { freePort, LOOPBACK } from "@/dev/system/ports";
import { withoutKafka } from "../support/stack";

const [password, clientSecret, jwtSecret] = [randomUUID(), randomUUID(), randomUUID()];
const TEAMS = Array.from({ length: 500 }, (_, index) => `team-${index}`);
const MEMBERSHIPS = {
  analyst: ["/finance", "/engineering/platform", "/choir"],
  guest: ["/guests/finance"],
  architect: TEAMS.map((name) => `/${name}`),
};

/** Set up as docs/providers/keycloak.md says. */
const realmFor = (tytoUrl) => ({
  realm: "company",
  enabled: true,
  groups: [
    ...["finance", "choir", ...TEAMS].map((name) => ({ name })),
    { name: "engineering", subGroups: [{ name: "platform" }] },
    { name: "guests", subGroups: [{ name: "finance" }] },
  ],
  users: Object.entries(MEMBERSHIPS).map(([username, groups]) => ({
    username,
    groups,
    enabled: true,
    email: `${username}@example.com`,
    firstName: username,
    lastName: "account",
    credentials: [{ type: "password", value: password }],
  })),
  clients: [
    {
      clientId: "tyto",
      secret: clientSecret,
      redirectUris: [`${tytoUrl}/login/callbacks/keycloak`],
      attributes: { "pkce.code.challenge.method": "S256" },
      protocolMappers: [
        {
          name: "groups",
          protocol: "openid-connect",
          protocolMapper: "oidc-group-membership-mapper",
          config: { "claim.name": "groups", "full.path": "true", "id.token.claim": "true" },
        },
      ],
    },
  ],
});

let stopKeycloak, tyto;

test.beforeAll(async () => {
  test.setTimeout(300_000);
  const port = await freePort();
  const client = { enabled: true, url: `http://${LOOPBACK}:${port}`, realm: "company", clientId: "tyto", clientSecret };
  const subjects = ["finance", "/engineering/platform", ...TEAMS].map((name) => ({
    kind: "group",
    provider: "Keycloak",
    name,
  }));
  tyto = await launchConsole(await withoutKafka({ jwtSecret, keycloak: client }), {
    bindings: { roleBindings: [{ roleName: "viewer", subjects }] },
  });
  stopKeycloak = await startKeycloak(port, realmFor(tyto.url));
});
test.afterAll(() => Promise.all([stopKeycloak?.(), tyto?.stop()]));

async function signIn(page, username) {
  await page.goto(`${tyto.url}/me`);
  await page.getByRole("button", { name: "Sign in with Keycloak" }).click();
  await page.locator("#username").fill(username);
  await page.locator("#password").fill(password);
  await page.locator("#kc-login").click();
  await page.waitForURL(({ origin }) => origin === tyto.url);
}

const meOf = async (page) => (await page.request.get(`${tyto.url}/api/v1/me`)).text();

test("signs in through the groups claim, by name and by path", async ({ page }) => {
  await signIn(page, "Analyst");
  await expect(page).toHaveURL(`${tyto.url}/me`);
  const me = await meOf(page);
  for (const fact of ["Keycloak", "analyst", "/finance", "/engineering/platform", "viewer"])
    expect(me).toContain(`"${fact}"`);
  expect(me).not.toContain("choir");

  await page.getByRole("button", { name: "Sign out" }).click();
  await page.getByRole("button", { name: "Sign in with Keycloak" }).click();
  await expect(page.locator("#password")).toBeVisible();
});

test("does not take a subgroup for the top-level group of its name", async ({ page }) => {
  await signIn(page, "guest");
  await expect(page.getByRole("definition")).toHaveText(["Keycloak", "guest", "/guests/finance"]);
});

test("keeps all of 500 bound groups", async ({ page }) => {
  await signIn(page, "architect");
  expect(new Set((await meOf(page)).match(/\/team-\d+/g))).toEqual(new Set(MEMBERSHIPS.architect));
});
