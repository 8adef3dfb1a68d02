import { expect, startConsole, test } from "./support";

test.use({ account: null });

test("with no login configured, the visitor is admin and a banner says so", async ({ page }) => {
  const tyto = await startConsole({ config: { login: { enabled: false } } });
  try {
    await page.goto(tyto.url);
    await expect(page.getByRole("complementary", { name: "No login" })).toContainText("admin");
    await expect(page.getByRole("link", { name: "finance-payroll" })).toBeVisible();
  } finally {
    await page.close();
    await tyto.stop();
  }
});
