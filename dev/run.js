// The entry of the npm scripts that work in a fresh clone. Until it has installed the dependencies it may import
// nothing but Node's own modules.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** @typedef {Record<string, { version?: string, optional?: boolean }>} Packages */

/**
 * @param {string} lockfile
 * @returns {Packages}
 */
function packagesIn(lockfile) {
  return existsSync(lockfile) ? JSON.parse(readFileSync(lockfile, "utf8")).packages : {};
}

function dependenciesAreInstalled() {
  const installed = packagesIn("node_modules/.package-lock.json");
  return Object.entries(packagesIn("package-lock.json")).every(
    ([path, { version, optional }]) => path === "" || optional || installed[path]?.version === version,
  );
}

/** @param {string[]} commandLine */
async function run([name, ...args]) {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  if (major < 20 || (major === 20 && minor < 9))
    throw new Error(`Tyto needs Node 20.9 or newer, not ${process.version}.`);

  process.chdir(fileURLToPath(new URL("..", import.meta.url)));
  if (!dependenciesAreInstalled()) {
    console.log("· Installing dependencies");
    const { status } = spawnSync("npm", ["ci", "--include=dev", "--no-audit", "--no-fund"], { stdio: "inherit" });
    if (status !== 0) throw new Error("npm ci failed.");
  }

  (await import("tsx/esm/api")).register();
  /** @type {{ default: (args: string[]) => Promise<number> }} */
  const command = await import(`./commands/${name}.ts`);
  return command.default(args);
}

const exitCode = await run(process.argv.slice(2)).catch((error) => {
  console.error(`\n${error instanceof Error ? error.message : error}`);
  return 1;
});
// Output to a pipe is written later, and would be cut off by exiting at once.
process.stdout.write("", () => process.exit(exitCode));
