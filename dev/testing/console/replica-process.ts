import { fork } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { build } from "esbuild";
import { onTestFinished } from "vitest";
import { bundledWorker } from "@/lib/search/testing/worker";

// The bundle goes under node_modules so that it can resolve its packages.
const outfile = resolve(`node_modules/.cache/tyto/replica-${process.env.VITEST_POOL_ID}.mjs`);
let bundled;

/** Runs a replica's API in a process of its own, for one test. `env` holds all of its settings. */
export async function startReplicaProcess(env) {
  await (bundled ??= build({
    entryPoints: ["dev/testing/console/replica-main.ts"],
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
  }));
  const address = { SERVER_LISTENADDRESS: "127.0.0.1", SERVER_LISTENPORT: "0" };
  const child = fork(outfile, [await bundledWorker()], { env: { ...env, ...address }, execArgv: [] });
  const exited = once(child, "exit");
  async function kill() {
    child.kill("SIGKILL");
    await exited;
  }
  onTestFinished(kill);
  const [port] = await Promise.race([once(child, "message"), exited.then(() => [])]);
  if (!port) throw new Error("The replica did not start.");
  return { url: `http://127.0.0.1:${port}`, kill };
}
