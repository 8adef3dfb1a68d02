import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { outputOf, startChild, type Child } from "@/dev/system/child";
import { CACHE, ROOT } from "@/dev/system/paths";
import { findProgram, installPackages } from "@/dev/system/programs";

const POM = join(ROOT, "dev/kafka/pom.xml");
const JARS = join(CACHE, `kafka-${createHash("sha256").update(readFileSync(POM)).digest("hex").slice(0, 12)}`);
const COPY_JARS = "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies";

export const QUICK_START = ["-Xms128m", "-Xmx512m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"];
export const FULL_SPEED = ["-Xms1g", "-Xmx1g"];

let javaFound = false;

function hasJava(): boolean {
  javaFound ||= Number(/version "(\d+)/.exec(String(spawnSync("java", ["-version"]).stderr))?.[1]) >= 17;
  return javaFound;
}

function canGetJars(): boolean {
  return existsSync(JARS) || findProgram("mvn") !== undefined;
}

export function canRunKafkaJars(): boolean {
  return hasJava() && canGetJars();
}

/** Installs Java and Maven where it may, and downloads the jars once for each version of pom.xml. */
export async function ensureKafkaJars(): Promise<void> {
  if (!canRunKafkaJars()) {
    await installPackages("Java 17 or newer and Maven", { apt: ["default-jre-headless", "maven"], brew: "maven" });
    if (!hasJava()) throw new Error("Kafka needs Java 17 or newer, and the java on PATH is older.");
  }
  if (!existsSync(JARS)) await downloadJars();
}

async function downloadJars(): Promise<void> {
  console.log(`Downloading Apache Kafka with Maven, once, to ${JARS}`);
  mkdirSync(CACHE, { recursive: true });
  // Renamed when complete, so that an interrupted download is never taken for the cache.
  const partial = mkdtempSync(`${JARS}-partial-`);
  try {
    const env = { MAVEN_OPTS: `${QUICK_START.join(" ")} ${process.env.MAVEN_OPTS ?? ""}` };
    await outputOf(startChild("mvn", ["-B", "-q", "-f", POM, COPY_JARS, `-DoutputDirectory=${partial}`], { env }));
    if (!existsSync(JARS)) renameSync(partial, JARS);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}

/** Runs a class from Kafka's jars, which `ensureKafkaJars` must have fetched. */
export function startJava(jvmOptions: string[], className: string, args: string[]): Child {
  const quiet = "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn";
  return startChild("java", [quiet, ...jvmOptions, "-cp", join(JARS, "*"), className, ...args]);
}
