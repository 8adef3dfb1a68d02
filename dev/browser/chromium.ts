import { existsSync } from "node:fs";
import { chromium, type LaunchOptions } from "@playwright/test";
import { outputOf, startChild } from "@/dev/system/child";
import { canInstallPackages, findProgram, installPackages } from "@/dev/system/programs";

/** Chromium without its windows and menus, which take much of the processor even unseen. */
const HEADLESS_SHELL = "chromium-headless-shell";
const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

function findChromium(): string | undefined {
  return (
    process.env.TYTO_CHROMIUM ||
    findProgram(HEADLESS_SHELL, "chromium", "chromium-browser", "google-chrome", "google-chrome-stable") ||
    [MAC_CHROME, chromium.executablePath()].find((path) => existsSync(path))
  );
}

export async function ensureChromium(): Promise<void> {
  if (!process.env.TYTO_CHROMIUM && !findProgram(HEADLESS_SHELL) && canInstallPackages()) {
    // Older releases of Debian lack it, and any Chromium will do.
    await installPackages("Chromium", { apt: [HEADLESS_SHELL, "fonts-liberation"], brew: "" }).catch(() => undefined);
  }
  if (findChromium()) return;
  const install = (): Promise<void> => installPackages("Chromium", { apt: ["chromium"], brew: "--cask google-chrome" });
  if (canInstallPackages()) return install();
  console.log("Downloading Chromium with Playwright");
  await outputOf(startChild("npx", ["playwright", "install", "--no-shell", "chromium"])).catch(install);
}

export function launchOptions(): LaunchOptions {
  return { executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] };
}
