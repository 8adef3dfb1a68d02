import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "./support";

const ADMIN_PAGES = ["/admin/users", "/admin/roles", "/admin/bindings"];

test("an operator sees who holds a role, and the binding and group that gave it", async ({ page, pageAs }) => {
  await (await pageAs("developer")).goto("/me");

  await page.goto("/admin");
  await expect(page).toHaveURL(/\/admin\/users$/);
  await expect(page.getByText("the list may be incomplete")).toBeVisible();
  await expect(page.getByRole("row", { name: /Customer support/ })).toContainText("bound by name");
  const developer = page.getByRole("row", { name: /through group engineering/ });
  await expect(developer).toContainText(/Engineering.*role-bindings\.yaml:\d+/);

  await developer.getByRole("link", { name: "developer" }).click();
  const permissions = page.getByRole("table", { name: "Permissions of developer" });
  await expect(permissions.getByRole("row", { name: /__consumer_offsets/ })).toContainText("useSearchFilter");

  await page.getByRole("link", { name: "1 binding" }).click();
  const binding = page.getByRole("row", { name: /engineering/ });
  await expect(binding).toContainText("Seen since start: developer");
  await expect(binding).toContainText(/owner\s*platform/);
});

test("the lists are searched and paged through their addresses", async ({ page }) => {
  await page.goto("/admin/roles?pageSize=2");
  await expect(page.getByRole("heading", { level: 2 })).toHaveText(["developer", "finance-analyst"]);
  await page.getByRole("link", { name: "Next page" }).click();
  await expect(page.getByRole("heading", { level: 2 })).toHaveText(["support", "viewer"]);
  await expect(page.getByText("Can read topics that describe others")).toHaveCount(1);

  await page.getByRole("searchbox").fill("canManageKowl");
  await expect(page.getByRole("heading", { level: 2 })).toHaveText(["admin"]);
  await page.getByRole("searchbox").fill("no such role");
  await expect(page.getByText("No roles match")).toBeVisible();
});

for (const colorScheme of ["light", "dark"] as const) {
  test(`the pages pass axe in ${colorScheme}`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    for (const path of [...ADMIN_PAGES, "/me"]) {
      await page.goto(path);
      expect((await new AxeBuilder({ page }).analyze()).violations, path).toEqual([]);
    }
  });
}

test.describe("without canManageKowl", () => {
  test.use({ account: "developer" });

  test("the panel answers 403, names the action and shows no policy", async ({ request }) => {
    for (const path of ADMIN_PAGES.flatMap((each) => [each, `/api/v1${each}`])) {
      const response = await request.get(path);
      expect(response.status(), path).toBe(403);
      expect(await response.text()).toContain("canManageKowl");
      expect(await response.text()).not.toMatch(/finance-analyst|role-bindings/);
    }
  });

  test("/me shows one's own roles, and nothing hidden or of others", async ({ page }) => {
    const response = await page.goto("/me");
    await expect(page.getByText("Through group engineering")).toBeVisible();
    await expect(page.getByRole("row", { name: /logs/ })).toContainText("publishTopicRecords");
    expect(await response?.text()).not.toMatch(/finance-payroll|finance-analyst|role-bindings/);
  });
});
