import { AsyncLocalStorage } from "node:async_hooks";
import type { Logger } from "pino";
import { Authenticator } from "@/lib/auth/authenticator";
import { Directories } from "@/lib/auth/directory/directories";
import { kafkaConnection } from "@/lib/config/kafka-connection";
import type { Config } from "@/lib/config/schema";
import { KafkaCluster } from "@/lib/kafka/cluster";
import type { Policy } from "@/lib/policy/policy";
import { createRegistryClient } from "@/lib/registry/client";
import { SearchEngine } from "@/lib/search/engine";
import { SchemaCatalog } from "@/lib/serde/catalog";
import type { Runtime } from "./runtime";

/** Connects to nothing yet: each part does when it is first used. */
export function createRuntime(config: Config, policy: Policy, log: Logger, workerPath: string): Runtime {
  const kafka = new KafkaCluster({ name: "default", ...kafkaConnection(config.kafka) }, log);
  const schemas = new SchemaCatalog(config.kafka, createRegistryClient(config.kafka.schemaRegistry));
  const directories = new Directories(config, log);
  return {
    config,
    policy: { current: () => policy },
    auth: new Authenticator(config),
    directories,
    clusters: new Map([[kafka.name, { kafka, schemas }]]),
    search: new SearchEngine({ workerPath }),
    log,
    requestScope: new AsyncLocalStorage(),
  };
}

export async function closeRuntime({ clusters, directories, search }: Runtime): Promise<void> {
  directories.close();
  await Promise.allSettled([search.close(), ...[...clusters.values()].map(({ kafka }) => kafka.close())]);
}
