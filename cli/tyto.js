#!/usr/bin/env node
import { existsSync } from "node:fs";

const bundle = new URL("../dist/cli.js", import.meta.url);
if (existsSync(bundle)) await import(bundle.href);
else {
  console.error("Tyto is not built. Run `npm run build` first.");
  process.exitCode = 1;
}
