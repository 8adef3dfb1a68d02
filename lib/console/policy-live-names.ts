import { pino } from "pino";
import { kafkaConnection } from "@/lib/config/kafka-connection";
import { loadConfig } from "@/lib/config/load";
import { KafkaCluster } from "@/lib/kafka/cluster";
import { readNames } from "./admin-names";
import type { Names } from "./policy-diff";

/** Every topic and group of the cluster that these settings, as `tyto serve` takes them, connect to. */
export async function readLiveNames(settings: string[], env: NodeJS.ProcessEnv): Promise<Names> {
  const { config, errors } = loadConfig(settings, env);
  if (!config) throw new Error(errors.join("\n"));
  const kafka = new KafkaCluster({ name: "default", ...kafkaConnection(config.kafka) }, pino({ level: "silent" }));
  try {
    return { topics: await readNames(kafka, "topics"), consumerGroups: await readNames(kafka, "consumerGroups") };
  } finally {
    await kafka.close();
  }
}
