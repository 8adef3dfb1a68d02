import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "@playwright/test";
import { freePort, LOOPBACK } from "@/dev/system/ports";

export const alertOf = (page) => page.getByRole("main").getByRole("alert");

export async function checkLooks(page, name) {
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    await page.screenshot({ path: test.info().outputPath(`${name}-${colorScheme}.png`), animations: "disabled" });
    expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  }
}

/** Settings for a console that is only signed in to: nothing listens at its broker's address. */
export async function withoutKafka(login) {
  return { kafka: { brokers: [`${LOOPBACK}:${await freePort()}`] }, login };
}
