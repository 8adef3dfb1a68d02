import { expect, test } from "@playwright/test";
import { administer } from "@/dev/keycloak";
import { expectAccessible } from "../support/pages";
import { BOUND_GROUPS, MEMBERSHIPS, TEAMS } from "./company";
import { AS_OPERATOR, bind, signIn, site, typePassword } from "./site";

const me = (page) => page.request.get(`${site().url}/api/v1/me`);

test("signs in through the groups claim, by name and by path", async ({ page }) => {
  await signIn(page, "Analyst");
  await expect(page).toHaveURL(`${site().url}/me`);
  const text = await (await me(page)).text();
  for (const fact of ["Keycloak", "analyst", "/finance", "/engineering/platform", "viewer"])
    expect(text).toContain(`"${fact}"`);
  expect(text).not.toContain("choir");

  await page.getByRole("button", { name: "Sign out" }).click();
  await page.getByRole("button", { name: "Sign in with Keycloak" }).click();
  await expect(page.locator("#password")).toBeVisible();
});

test("back-channel logout ends one session's login, or all of a person's", async ({ page, browser }) => {
  const [phone, colleague] = [await browser.newPage(), await browser.newPage()];
  await signIn(page, "traveller");
  await signIn(phone, "traveller");
  await signIn(colleague, "analyst");
  const statuses = () => Promise.all([page, phone, colleague].map(async (each) => (await me(each)).status()));
  expect(await statuses()).toEqual([200, 200, 200]);

  await page.goto(`${site().keycloakUrl}/realms/company/protocol/openid-connect/logout`);
  await page.locator("#kc-logout").click();
  await expect.poll(statuses).toEqual([401, 200, 200]);
  await signIn(page, "traveller");
  expect(await statuses()).toEqual([200, 200, 200]);

  // With this setting, Keycloak's tokens have no `sid`, so logging out of one session names the whole person.
  const requireSid = (isRequired) =>
    administer(site().keycloak, "PUT", "/company/clients/tyto", {
      attributes: { "backchannel.logout.session.required": String(isRequired) },
    });
  await requireSid(false);
  await page.goto(`${site().keycloakUrl}/realms/company/protocol/openid-connect/logout`);
  await page.locator("#kc-logout").click();
  await expect.poll(statuses).toEqual([401, 401, 200]);
  await requireSid(true);

  await signIn(page, "traveller");
  expect(await statuses()).toEqual([200, 401, 200]);
  await administer(site().keycloak, "POST", "/company/users/traveller/logout", {});
  await expect.poll(statuses).toEqual([401, 401, 200]);
  await Promise.all([phone.close(), colleague.close()]);
});

test("an operator revokes a person's access on the Users page", async ({ page, browser }) => {
  await signIn(page, "traveller");
  const operator = await browser.newPage({ extraHTTPHeaders: AS_OPERATOR });
  await operator.goto(`${site().url}/admin/users`);
  const row = operator.getByRole("row", { name: /traveller/ });
  await expect(row).toContainText(/1 group\s*past hour/);
  await expect(row.getByRole("button", { name: /^Revoke/ })).toBeInViewport();
  await expectAccessible(operator);
  await row.getByRole("button", { name: "Revoke the access of traveller" }).click();
  await operator.getByRole("button", { name: "Revoke access" }).click();
  await expect(operator.getByRole("dialog")).toContainText("They are signed out in every browser");
  await page.reload();
  await expect(page.getByText("Your login has ended.")).toBeVisible();
  await operator.close();
});

test("refuses Keycloak's answer under another state", async ({ page }) => {
  await page.goto(`${site().url}/me`);
  const authorization = page.waitForRequest(/response_type=code/);
  await page.getByRole("button", { name: "Sign in with Keycloak" }).click();
  const changed = new URL((await authorization).url());
  changed.searchParams.set("state", "another");
  await page.goto(changed.href);
  await typePassword(page, "analyst");
  await expect(page).toHaveURL(/error=expired/);
  expect((await me(page)).status()).toBe(401);
});

test("does not take a subgroup for the top-level group of its name", async ({ page }) => {
  await signIn(page, "guest");
  await expect(page.getByRole("definition")).toHaveText(["Keycloak", "guest", "/guests/finance"]);
});

test("says how many more groups a refused person has, and keeps their link", async ({ page }) => {
  const path = `/me?search=${"x".repeat(1900)}`;
  await signIn(page, "socialite", site().url + path);
  const groups = page.getByRole("definition").last();
  await expect(groups).toContainText("and 120 more groups");
  expect((await groups.textContent()).match(/\/club-/g)).toHaveLength(30);
  expect(new URL(page.url()).searchParams.get("returnTo")).toBe(path);
  await expectAccessible(page);
});

test.describe("with other bindings", () => {
  test.afterEach(() => bind(BOUND_GROUPS));

  test("keeps all of 500 bound groups", async ({ page }) => {
    await bind(TEAMS);
    await signIn(page, "architect");
    expect(new Set((await (await me(page)).text()).match(/\/team-\d+/g))).toEqual(new Set(MEMBERSHIPS.architect));
  });

  test("a disabled person keeps their login until the bindings name a new group", async ({ page, browser }) => {
    const colleague = await browser.newPage();
    await signIn(colleague, "analyst");
    await signIn(page, "leaver");
    await administer(site().keycloak, "PUT", "/company/users/leaver", { enabled: false });
    expect((await me(page)).status()).toBe(200);

    await bind([...BOUND_GROUPS, "recheck-1"]);
    expect((await me(page)).status()).toBe(401);
    await page.goto(`${site().url}/me`);
    await expect(page.locator("#password")).toBeVisible();
    await page.context().clearCookies();
    await page.goto(`${site().url}/me`);
    await page.getByRole("button", { name: "Sign in with Keycloak" }).click();
    await typePassword(page, "leaver");
    await expect(page.getByText("Account is disabled")).toBeVisible();

    await colleague.goto(`${site().url}/me`);
    await expect(colleague.getByRole("button", { name: "Sign out" })).toBeVisible();
    await colleague.close();
  });
});
