import type { TestProject } from "vitest/node";
import { startKafka, type KafkaAddresses } from "@/dev/kafka";

declare module "vitest" {
  interface ProvidedContext {
    kafka: KafkaAddresses;
  }
}

export default async function setUp(project: TestProject) {
  const { brokers, saslBrokers, stop } = await startKafka();
  project.provide("kafka", { brokers, saslBrokers });
  return stop;
}
