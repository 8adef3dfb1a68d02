import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { chromium, type Page } from "@playwright/test";
import { ensureChromium, launchOptions } from "@/dev/browser/chromium";
import { signIn } from "@/dev/browser/sign-in";
import { ACCOUNTS, isAccountName } from "@/dev/identity/accounts";
import { startKafka } from "@/dev/kafka";
import { startStack } from "@/dev/stack";

const USAGE = `Usage: npm run screenshots -- [--account NAME] [--out FOLDER] [--width PIXELS] [--click SELECTOR]… PATH…
Accounts: ${Object.keys(ACCOUNTS).join(", ")}, or none to stay signed out. Each path starts with a slash.`;
const SETTLE_MS = 5000;
/** Time for a click to open a page or a dialog, and for that to load its data. */
const AFTER_CLICK_MS = 1500;

export default async function screenshots(args: string[]): Promise<number> {
  const { values, positionals: paths } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      account: { type: "string", default: "admin" },
      out: { type: "string", default: "test-results/screenshots" },
      width: { type: "string", default: "1366" },
      click: { type: "string", multiple: true, default: [] },
    },
  });
  const { account, out, click } = values;
  const width = Number(values.width);
  const goodPaths = paths.length > 0 && paths.every((path) => path.startsWith("/"));
  if (!goodPaths || !(width > 0) || !(isAccountName(account) || account === "none")) throw new Error(USAGE);

  await ensureChromium();
  const stack = await startStack(startKafka, { full: true });
  const browser = await chromium.launch(launchOptions());
  try {
    const page = await browser.newPage({ baseURL: stack.tyto.url, viewport: { width, height: 768 } });
    page.on("pageerror", (error) => console.error(`Error in ${page.url()}: ${error.message}`));
    page.on("console", (line) => line.type() === "error" && console.error(`Error in ${page.url()}: ${line.text()}`));
    if (account !== "none") {
      await page.goto("/login");
      await signIn(page, account);
    }
    mkdirSync(out, { recursive: true });
    for (const path of paths) await shoot(page, path, click, out);
  } finally {
    await browser.close();
    await stack.stop();
  }
  return 0;
}

async function shoot(page: Page, path: string, clicks: string[], folder: string): Promise<void> {
  const name = path.replace(/\W+/g, "-").replace(/^-|-$/g, "") || "home";
  await page.goto(path);
  // A page that streams never becomes idle, so take its screenshot after the timeout anyway.
  await page.waitForLoadState("networkidle", { timeout: SETTLE_MS }).catch(() => undefined);
  for (const selector of clicks) {
    await page.locator(selector).first().click();
    await page.waitForTimeout(AFTER_CLICK_MS);
  }
  for (const colorScheme of ["light", "dark"] as const) {
    const file = join(folder, `${name}-${colorScheme}.png`);
    await page.emulateMedia({ colorScheme });
    await page.screenshot({ path: file, animations: "disabled" });
    console.log(file);
  }
}
