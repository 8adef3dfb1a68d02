import { AsyncLocalStorage } from "node:async_hooks";
import type { Logger } from "pino";
import { Authenticator } from "@/lib/auth/authenticator";
import { kafkaConnection } from "@/lib/config/kafka-connection";
import type { Config } from "@/lib/config/schema";
import { KafkaCluster } from "@/lib/kafka/cluster";
import type { Policy } from "@/lib/policy/policy";
import { SearchEngine } from "@/lib/search/engine";
import type { Runtime } from "./runtime";

/** Connects to nothing yet: each part does when it is first used. */
export function createRuntime(config: Config, policy: Policy, log: Logger, workerPath: string): Runtime {
  const kafka = new KafkaCluster({ name: "default", ...kafkaConnection(config.kafka) }, log);
  return {
    config,
    policy: { current: () => policy },
    auth: new Authenticator(config),
    clusters: new Map([[kafka.name, kafka]]),
    search: new SearchEngine({ workerPath }),
    log,
    requestScope: new AsyncLocalStorage(),
  };
}

export async function closeRuntime({ clusters, search }: Runtime): Promise<void> {
  await Promise.allSettled([search, ...clusters.values()].map((part) => part.close()));
}
