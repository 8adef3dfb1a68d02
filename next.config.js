import { fileURLToPath } from "node:url";
import { PHASE_DEVELOPMENT_SERVER } from "next/constants.js";

process.env.NEXT_TELEMETRY_DISABLED = "1";

// The production build sets this to a placeholder, which lib/server/next/base-path.ts replaces at start. In dev mode it
// is the real base path.
const basePath = process.env.TYTO_BASE_PATH ?? "";

/** @type {(phase: string) => import("next").NextConfig} */
export default (phase) => ({
  output: "standalone",
  outputFileTracingRoot: fileURLToPath(new URL(".", import.meta.url)),
  outputFileTracingExcludes: { "*": ["node_modules/sharp/**", "node_modules/@img/**"] },
  basePath,
  env: { TYTO_BASE_PATH: basePath },
  // Proxies redirect `/base` to `/base/`. If Next.js removed the slash with another redirect, the two would loop.
  skipTrailingSlashRedirect: true,
  agentRules: false,
  poweredByHeader: false,
  devIndicators: false,
  allowedDevOrigins: ["127.0.0.1"],
  // Streamed responses are not compressed, because they send `Cache-Control: no-transform`.
  compress: true,
  images: { unoptimized: true },
  // Skip Next.js's type check, because `npm run typecheck` already checks the whole project.
  typescript: { ignoreBuildErrors: true },
  experimental: {
    // Load a route when it is first used. Loading all of them at start costs memory for routes that nobody opens.
    preloadEntriesOnStart: false,
    turbopackSourceMaps: phase === PHASE_DEVELOPMENT_SERVER,
    // Do not write a build cache during an install from git: npm builds in a temporary clone, and then deletes it.
    turbopackFileSystemCacheForBuild: !process.env._PACOTE_NO_PREPARE_,
  },
});
