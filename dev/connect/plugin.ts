import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ensureKafkaJars, QUICK_START, startJava } from "@/dev/kafka/java";
import { outputOf, startChild } from "@/dev/system/child";
import { CACHE, ROOT } from "@/dev/system/paths";
import { installPackages } from "@/dev/system/programs";

export const HEARTBEAT_PLUGIN = "tyto.HeartbeatConnector";
export const DRAIN_PLUGIN = "tyto.DrainConnector";
const SOURCES = ["HeartbeatConnector", "DrainConnector"].map((name) => join(ROOT, `dev/connect/${name}.java`));

/** Compiles our connectors once for each version of their source, and gives a folder for `plugin.path`. */
export async function ensurePlugin(): Promise<string> {
  await ensureKafkaJars();
  const source = SOURCES.map((path) => readFileSync(path, "utf8")).join();
  const folder = join(CACHE, `connect-${createHash("sha256").update(source).digest("hex").slice(0, 12)}`);
  if (existsSync(folder)) return folder;

  if (!(await outputOf(startChild("java", ["--list-modules"]))).includes("jdk.compiler")) {
    await installPackages("a JDK, to compile the demo's connectors", {
      apt: ["default-jdk-headless"],
      brew: "openjdk",
    });
  }
  // Renamed when complete, so that an interrupted build is never taken for the cache.
  const partial = mkdtempSync(`${folder}-partial-`);
  try {
    const classes = join(partial, "tyto");
    const services = join(classes, "META-INF/services");
    mkdirSync(services, { recursive: true });
    writeFileSync(join(services, "org.apache.kafka.connect.source.SourceConnector"), HEARTBEAT_PLUGIN);
    writeFileSync(join(services, "org.apache.kafka.connect.sink.SinkConnector"), DRAIN_PLUGIN);
    // Run as a class, the compiler takes Kafka's jars from its own class path.
    const options = ["-proc:none", "-source", "17", "-target", "17", "-d", classes];
    await outputOf(startJava(QUICK_START, "com.sun.tools.javac.Main", [...options, ...SOURCES]));
    if (!existsSync(folder)) renameSync(partial, folder);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
  return folder;
}
