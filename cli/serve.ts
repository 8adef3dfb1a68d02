import { setTimeout as sleep } from "node:timers/promises";
import { loadConfig } from "@/lib/console/server-setup";
import { startConsole } from "@/lib/console/start";
import { printFindings } from "./config";

const MAX_STOP_MS = 8000;

/** Returns once the console has stopped. */
export async function runServe(args: string[], packageRoot: string): Promise<number> {
  const loaded = loadConfig(args, process.env);
  if (!loaded.config) {
    printFindings(loaded);
    return 1;
  }
  // The listeners stay: under npm, one Ctrl-C arrives twice, and the second must not cut the drain short.
  const signalled = new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
  try {
    const stop = await startConsole(loaded.config, { packageRoot, warnings: loaded.warnings });
    await signalled;
    await Promise.race([stop(), sleep(MAX_STOP_MS)]);
    return 0;
  } catch (error) {
    console.error(`Tyto cannot start.\n${(error as Error).message}`);
    return 1;
  }
}
