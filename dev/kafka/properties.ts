import { LOOPBACK } from "@/dev/system/ports";
import { propertiesFile } from "./java";

export interface KafkaOptions {
  /** Brokers get the ids 1, 2, … and the racks rack-a, rack-b, rack-c in turn. Default: 1. */
  brokerCount?: number;
  /** Default: on. */
  authorizer?: boolean;
  /** Server properties that add to or replace ours. */
  properties?: Record<string, string | number | boolean>;
  /** More listeners, by name, for a cluster of one broker. */
  listeners?: Record<string, { protocol: "SSL" | "SASL_SSL"; port: number }>;
  /** More arguments for formatting the storage, such as `--add-scram`. */
  formatArguments?: string[];
  /** For benchmarks: the JVM's optimizing compiler and a larger heap, at the price of a slower start. */
  fullSpeed?: boolean;
}

export interface KafkaNode {
  id: number;
  port: number;
  saslPort: number;
  controllerPort: number;
  dataFolder: string;
}

const LOGIN_MODULE = "org.apache.kafka.common.security.plain.PlainLoginModule";

export function serverProperties(node: KafkaNode, nodes: KafkaNode[], options: KafkaOptions): string {
  // A quorum of two would be lost with either node, so small clusters have one controller.
  const controllers = nodes.slice(0, nodes.length >= 3 ? 3 : 1);
  const isController = controllers.includes(node);
  const forClients = Object.entries({
    PLAINTEXT: { protocol: "PLAINTEXT", port: node.port },
    SASL_PLAINTEXT: { protocol: "SASL_PLAINTEXT", port: node.saslPort },
    ...options.listeners,
  });
  const listeners = forClients.map(([name, { port }]) => `${name}://${LOOPBACK}:${port}`).join();
  const protocols = forClients.map(([name, { protocol }]) => `${name}:${protocol}`).join();
  const replicas = Math.min(nodes.length, 3);

  const properties = {
    "node.id": node.id,
    "broker.rack": `rack-${"abc".charAt((node.id - 1) % 3)}`,
    "log.dirs": node.dataFolder,
    "process.roles": isController ? "broker,controller" : "broker",
    "controller.quorum.voters": controllers.map((each) => `${each.id}@${LOOPBACK}:${each.controllerPort}`).join(),
    "controller.listener.names": "CONTROLLER",
    listeners: isController ? `${listeners},CONTROLLER://${LOOPBACK}:${node.controllerPort}` : listeners,
    "advertised.listeners": listeners,
    "listener.security.protocol.map": `${protocols},CONTROLLER:PLAINTEXT`,
    "sasl.enabled.mechanisms": "PLAIN",
    "listener.name.sasl_plaintext.plain.sasl.jaas.config": `${LOGIN_MODULE} required user_limited="limited" user_least="least";`,
    ...(options.authorizer !== false && {
      "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
      "super.users": "User:ANONYMOUS",
    }),
    "offsets.topic.num.partitions": 2,
    "offsets.topic.replication.factor": replicas,
    "transaction.state.log.num.partitions": 1,
    "transaction.state.log.replication.factor": replicas,
    "transaction.state.log.min.isr": 1,
    "share.coordinator.state.topic.num.partitions": 1,
    "share.coordinator.state.topic.replication.factor": replicas,
    "share.coordinator.state.topic.min.isr": 1,
    "group.initial.rebalance.delay.ms": 0,
    // Records with old timestamps would otherwise be deleted at once.
    "log.retention.ms": -1,
    "log.cleaner.dedupe.buffer.size": 8 * 1024 * 1024,
    "log.cleaner.backoff.ms": 1000,
    "num.network.threads": 2,
    "num.io.threads": 4,
    // A killed broker cannot register again until its old session has run out.
    "broker.heartbeat.interval.ms": 500,
    "broker.session.timeout.ms": 4000,
    ...options.properties,
  };
  return propertiesFile(properties);
}
