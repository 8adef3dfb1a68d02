// `npm run build`. With --no-pages it bundles only the command and the search worker, which is all that dev mode needs.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const entries = Object.entries({ cli: "cli/main.ts", "search-worker": "lib/search/worker.ts" });

rmSync(join(root, "dist"), { recursive: true, force: true });
await build({
  absWorkingDir: root,
  entryPoints: Object.fromEntries(entries.filter(([, source]) => existsSync(join(root, source)))),
  outdir: "dist",
  bundle: true,
  splitting: true,
  // Bundling turns constants into variables; this writes their values back into the hot loops.
  minifySyntax: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20.9",
  logLevel: "warning",
});

if (!process.argv.includes("--no-pages")) {
  const next = createRequire(import.meta.url).resolve("next/dist/bin/next");
  const env = { ...process.env, NODE_ENV: "production" as const, NEXT_TELEMETRY_DISABLED: "1" };
  process.exitCode = spawnSync(process.execPath, [next, "build"], { cwd: root, env, stdio: "inherit" }).status ?? 1;
}
