import { expect, inject, test } from "vitest";
import { runKafkaTool, runKcat } from "./tools";

const { brokers, saslBrokers } = inject("kafka");

test("the anonymous user may read what Kafka's producer wrote, and the limited user may not", async () => {
  const topic = "local-kafka-check";
  await runKafkaTool("ConsoleProducer", ["--bootstrap-server", brokers.join(), "--topic", topic], "hello\n");
  const read = ["-C", "-e", "-q", "-t", topic];
  const login = [
    "security.protocol=SASL_PLAINTEXT",
    "sasl.mechanism=PLAIN",
    "sasl.username=limited",
    "sasl.password=limited",
  ];

  expect(await runKcat([...read, "-b", brokers.join()])).toBe("hello\n");
  await expect(runKcat([...read, "-b", saslBrokers.join(), ...login.flatMap((each) => ["-X", each])])).rejects.toThrow(
    /authorization failed/i,
  );
});
