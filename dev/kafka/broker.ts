import { writeFileSync } from "node:fs";
import { outputOf, type Child } from "@/dev/system/child";
import { LOOPBACK } from "@/dev/system/ports";
import { FULL_SPEED, QUICK_START, startJava } from "./java";
import { serverProperties, type KafkaNode, type KafkaOptions } from "./properties";

const LOG_START = "-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info";
const STARTED = "Kafka Server started";

export interface Broker {
  id: number;
  address: string;
  saslAddress: string;
  /** Ends it as a crash would. */
  kill: () => Promise<void>;
  /** Starts it on the same ports and data, killing it first if it runs, and resolves when it serves. */
  restart: () => Promise<void>;
  /** Leaves its connections open and unanswered. */
  freeze: () => void;
  thaw: () => void;
}

/** Formats a node's storage. The broker is not running until `restart` is called. */
export async function prepareBroker(
  clusterId: string,
  node: KafkaNode,
  nodes: KafkaNode[],
  options: KafkaOptions,
): Promise<Broker> {
  const file = `${node.dataFolder}.properties`;
  writeFileSync(file, serverProperties(node, nodes, options));
  const format = ["format", `--cluster-id=${clusterId}`, "-c", file, ...(options.formatArguments ?? [])];
  await outputOf(startJava(QUICK_START, "kafka.tools.StorageTool", format));

  let jvm: Child | undefined;
  return {
    id: node.id,
    address: `${LOOPBACK}:${node.port}`,
    saslAddress: `${LOOPBACK}:${node.saslPort}`,
    kill: async () => jvm?.kill(),
    async restart() {
      await jvm?.kill();
      const started = startJava([...(options.fullSpeed ? FULL_SPEED : QUICK_START), LOG_START], "kafka.Kafka", [file]);
      jvm = started;
      await started.waitUntil(() => started.output().includes(STARTED));
    },
    freeze: () => jvm?.signal("SIGSTOP"),
    thaw: () => jvm?.signal("SIGCONT"),
  };
}
