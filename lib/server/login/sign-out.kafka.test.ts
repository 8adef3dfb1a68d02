import { expect, inject, onTestFinished, test } from "vitest";
import { startKafkaProxy } from "@/dev/kafka-proxy";
import { ANALYST, companyWith, revoke, signIn } from "@/dev/testing/console/logins";
import { openReplicas } from "@/dev/testing/console/replicas";
import { openStream } from "@/dev/testing/console/stream";
import { connectClient } from "@/dev/testing/kafka/client";

const { brokers } = inject("kafka");

test.each([
  ["sign-out", (browser, replica) => browser.signOut(replica)],
  ["revocation", (_browser, replica) => revoke(replica, ANALYST)],
])("a %s stops a tail on another replica, and outlives the replica that took it", async (how, end) => {
  const client = await connectClient(brokers);
  onTestFinished(() => client.close());
  const topic = await client.createTopic(`tailed-until-${how}`);
  const { first, second, another } = await openReplicas({ ...companyWith(), brokers });
  const browser = await signIn(first);
  const tail = await openStream(browser.on(second), `/api/v1/clusters/default/topics/${topic}/search`, {
    from: "live",
  });

  await end(browser, first);
  await first.close();
  expect(JSON.stringify(await tail.until(({ type }) => type === "end" || type === "error"))).toContain(
    "login has ended",
  );
  const restarted = await another();
  expect(await browser.statusOn(second, restarted)).toEqual([401, 401]);
  expect(restarted.runtime.people.find("OIDC", "analyst").groups).toEqual([{ name: "finance" }, { name: "choir" }]);
});

test("a sign-out on a replica that is cut off from Kafka reaches the others afterwards", async () => {
  const proxy = await startKafkaProxy(brokers);
  onTestFinished(proxy.stop);
  const { first, another } = await openReplicas({ ...companyWith(), brokers });
  const cutOff = await another({ KAFKA_BROKERS: proxy.brokers.join() });
  const browser = await signIn(first);

  proxy.faultFor = () => "lose-request";
  expect((await browser.signOut(cutOff)).headers.get("location")).toBe("/login?signedOut=unshared");
  expect(await browser.statusOn(cutOff, first)).toEqual([401, 200]);
  proxy.faultFor = () => undefined;
  await expect.poll(() => browser.statusOn(first), { timeout: 30_000 }).toEqual([401]);
});
