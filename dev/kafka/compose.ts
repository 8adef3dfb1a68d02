import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { outputOf, startChild } from "@/dev/system/child";
import { afterExit } from "@/dev/system/cleanup";
import { ROOT } from "@/dev/system/paths";
import { freePort, LOOPBACK } from "@/dev/system/ports";

export function canRunCompose(): boolean {
  const succeeds = (...args: string[]): boolean => spawnSync("docker", args, { timeout: 15_000 }).status === 0;
  return succeeds("compose", "version") && succeeds("info");
}

export async function startKafkaInCompose(): Promise<{ brokers: string[]; stop: () => Promise<void> }> {
  const port = await freePort();
  const compose = [
    `TYTO_KAFKA_PORT=${port}`,
    ...["docker", "compose", "--project-name", `tyto-${port}`, "--file", join(ROOT, "dev/kafka/compose.yaml")],
  ];
  const down = [...compose, "down", "--volumes", "--timeout", "0"];
  const cancelCleanup = afterExit('env "$@"', ...down);
  await outputOf(startChild("env", [...compose, "up", "--wait"]));
  return {
    brokers: [`${LOOPBACK}:${port}`],
    async stop() {
      await outputOf(startChild("env", down));
      cancelCleanup();
    },
  };
}
