process.env.NEXT_TELEMETRY_DISABLED = "1";

/** @type {import("next").NextConfig} */
export default {
  agentRules: false,
  poweredByHeader: false,
  devIndicators: false,
  allowedDevOrigins: ["127.0.0.1"],
  // Compression would hold back streamed search results.
  compress: false,
  images: { unoptimized: true },
  // `npm run typecheck` does this once, for the whole project.
  typescript: { ignoreBuildErrors: true },
};
