/** @type {import("next").NextConfig} */
export default {
  agentRules: false,
  poweredByHeader: false,
  devIndicators: false,
  // Compression would hold back streamed search results.
  compress: false,
  images: { unoptimized: true },
  // `npm run typecheck` does this once, for the whole project.
  typescript: { ignoreBuildErrors: true },
};
