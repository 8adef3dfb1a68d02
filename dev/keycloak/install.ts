import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { QUICK_START } from "@/dev/kafka/java";
import { outputOf, startChild } from "@/dev/system/child";
import { CACHE } from "@/dev/system/paths";
import { findProgram, installPackages } from "@/dev/system/programs";

const VERSION = "26.7.3";
const HOME = join(CACHE, `keycloak-${VERSION}`);
const COPY = "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy";

export const KEYCLOAK_ENV = { JAVA_OPTS: QUICK_START.join(" ") };

/** Downloads Keycloak and runs its build step, once. Returns the path of its start script. */
export async function ensureKeycloak(): Promise<string> {
  if (!findProgram("java") || (!existsSync(HOME) && !findProgram("mvn"))) {
    await installPackages("Java 17 or newer and Maven", { apt: ["default-jre-headless", "maven"], brew: "maven" });
  }
  if (!existsSync(HOME)) await install();
  return join(HOME, "bin/kc.sh");
}

async function install(): Promise<void> {
  console.log(`Downloading Keycloak with Maven and building it, once, in ${HOME}`);
  mkdirSync(CACHE, { recursive: true });
  const partial = mkdtempSync(`${HOME}-partial-`);
  try {
    const artifact = `-Dartifact=org.keycloak:keycloak-quarkus-dist:${VERSION}:tar.gz`;
    await outputOf(startChild("mvn", ["-B", "-q", COPY, artifact, `-DoutputDirectory=${partial}`]));
    await outputOf(
      startChild("tar", ["-xzf", join(partial, `keycloak-quarkus-dist-${VERSION}.tar.gz`), "-C", partial]),
    );
    const unpacked = join(partial, `keycloak-${VERSION}`);
    await outputOf(startChild(join(unpacked, "bin/kc.sh"), ["build", "--db=dev-mem"], { env: KEYCLOAK_ENV }));
    if (!existsSync(HOME)) renameSync(unpacked, HOME);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}
