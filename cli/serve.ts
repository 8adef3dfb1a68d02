import { reportFailedStart } from "@/lib/console/server-log";
import { loadConfig } from "@/lib/console/server-setup";
import { startConsole } from "@/lib/console/start";

/** Returns once the console has stopped. */
export async function runServe(args: string[], packageRoot: string): Promise<number> {
  const loaded = loadConfig(args, process.env);
  if (!loaded.config) {
    reportFailedStart(loaded);
    return 1;
  }
  // The listeners stay: under npm, one Ctrl-C arrives twice, and the second must not cut the drain short.
  const signalled = new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
  try {
    const stop = await startConsole(loaded.config, { packageRoot, warnings: loaded.warnings });
    await signalled;
    await stop();
    return 0;
  } catch (error) {
    reportFailedStart({ errors: [(error as Error).message], warnings: [] });
    return 1;
  }
}
