import { defineConfig } from "@playwright/test";
import { launchOptions } from "./dev/browser/chromium";

export default defineConfig({
  testDir: "e2e",
  testMatch: "**/*.spec.ts",
  tsconfig: "tsconfig.json",
  outputDir: "test-results/e2e",
  globalSetup: "./e2e/support/global-setup.ts",
  // The specs share one broker, and some of them stop it.
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  timeout: 60_000,
  expect: { timeout: 10_000 },
  use: {
    viewport: { width: 1366, height: 768 },
    locale: "en-US",
    timezoneId: "UTC",
    screenshot: "only-on-failure",
    launchOptions: launchOptions(),
  },
});
