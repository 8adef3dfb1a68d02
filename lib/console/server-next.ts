import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Handler } from "./server";

/** Starts Next.js inside this process, where its routes can reach the Runtime. */
export async function prepareNext(packageRoot: string, port: number): Promise<Handler> {
  const dev = process.env.TYTO_DEV === "1";
  if (!dev && !existsSync(join(packageRoot, ".next", "BUILD_ID"))) {
    throw new Error("The pages are not built. Run `npm run build` first.");
  }
  // Next.js and React read these as they load, hence the late import.
  Object.assign(process.env, { NODE_ENV: dev ? "development" : "production", NEXT_TELEMETRY_DISABLED: "1" });
  // Left over from another application, these would make next-auth send logins elsewhere.
  delete process.env.AUTH_URL;
  delete process.env.NEXTAUTH_URL;
  delete process.env.AUTH_REDIRECT_PROXY_URL;

  const { default: next } = await import("next");
  const app = next({ dev, dir: packageRoot, port });
  await app.prepare();
  return app.getRequestHandler();
}
