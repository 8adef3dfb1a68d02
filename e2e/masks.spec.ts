import { expect, test } from "./support";
import { button, expectAccessible } from "./support/pages";

test("the Masks page samples records, says which paths match, and shows no value", async ({ page }) => {
  await page.goto("/admin/masks");
  const mask = page.getByRole("table", { name: "Masks", exact: true }).getByRole("row", { name: /customers-profiles/ });
  await expect(mask).toContainText(/email\s*Matches(?! nothing)/, { timeout: 25_000 });
  await expect(page.getByRole("main")).not.toContainText("@");
  await expectAccessible(page);

  await page.getByRole("searchbox").fill("no-such-topic");
  await expect(mask).toContainText("Not sampled");
  await button(page, "Sample again").click();
  await expect(page.getByText("No record was sampled.")).toBeVisible();
});
