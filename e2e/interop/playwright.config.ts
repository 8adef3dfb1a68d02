import { defineConfig } from "@playwright/test";
import shared from "../../playwright.config";

export default defineConfig({
  ...shared,
  testDir: ".",
  testMatch: "*.interop.ts",
  tsconfig: "../../tsconfig.json",
  outputDir: "../../test-results/interop",
  globalSetup: "./global-setup.ts",
});
