import type { Page } from "@playwright/test";
import type { AccountName } from "@/dev/identity/accounts";

/** From Tyto's login page, goes through the OpenID provider as a person would, and waits until it is back. */
export async function signIn(page: Page, account: AccountName): Promise<void> {
  const { origin } = new URL(page.url());
  await page.getByRole("button", { name: /^Sign in with/ }).click();
  await page.locator(`button[value="${account}"]`).click();
  await page.waitForURL((url) => url.origin === origin);
}
