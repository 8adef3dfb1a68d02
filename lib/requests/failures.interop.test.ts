import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { encode } from "next-auth/jwt";
import { afterAll, beforeAll, expect, test } from "vitest";
import { useOwnCluster } from "@/dev/testing/console/own-cluster";
import { startReplicaProcess } from "@/dev/testing/console/replica-process";
import { stateSettings } from "@/dev/testing/console/replicas";
import {
  oidcPerson,
  PAYROLL,
  REQUEST_ROLES,
  requestBindings,
  requester,
  requestPolicy,
} from "@/dev/testing/console/requests";
import { openStream } from "@/dev/testing/console/stream";
import { sessionOf } from "@/lib/auth/session";
import { OIDC } from "@/lib/config/testing/load";

const EVENTUALLY = { timeout: 60_000, interval: 200 };
const WITHIN_5_SECONDS = { timeout: 5000, interval: 20 };
const ORIGIN = "http://localhost";
const SEARCH = `/api/v1/clusters/default/topics/${PAYROLL}/search`;
const suite = useOwnCluster({});
const folder = mkdtempSync(join(tmpdir(), "tyto-requests-"));

beforeAll(async () => {
  await suite.client.createTopic(PAYROLL);
  writeFileSync(join(folder, "roles.yaml"), JSON.stringify({ roles: REQUEST_ROLES }));
  writeFileSync(join(folder, "bindings.yaml"), JSON.stringify(requestBindings()));
});
afterAll(() => rmSync(folder, { recursive: true }));

async function signedIn(person) {
  const token = sessionOf(person, requestPolicy(), true);
  const cookie = `tyto.session=${await encode({ token, secret: OIDC.LOGIN_JWTSECRET, salt: "tyto.session" })}`;
  return ({ url }) =>
    requester({
      send: (method, path, body?, init = {}) =>
        fetch(url + path, { method, body: JSON.stringify(body), headers: { cookie, origin: ORIGIN }, ...init }),
    });
}

async function company() {
  const env = {
    ...OIDC,
    ...stateSettings(),
    KAFKA_BROKERS: suite.kafka.brokers.join(),
    SERVER_PUBLICURL: ORIGIN,
    BUSINESS_ROLESFILEPATH: join(folder, "roles.yaml"),
    BUSINESS_ROLEBINDINGSFILEPATH: join(folder, "bindings.yaml"),
  };
  const start = () => startReplicaProcess(env);
  const [first, second] = await Promise.all([start(), start()]);
  const [asker, lead] = await Promise.all([oidcPerson("asker", "finance"), oidcPerson("lead", "leads")].map(signedIn));
  /** What a replica says of a request, and how many grants it honours. */
  const standingOn = async (replica, id) => [
    (await asker(replica).find(id)).state,
    (await asker(replica).grants()).length,
  ];
  return { first, second, start, asker, lead, standingOn };
}

test("the replica that takes each step is killed, and the other carries on", async () => {
  const { first, second, start, asker, lead, standingOn } = await company();
  let replica = first;
  async function killAfter(step, standing) {
    const { id } = await step(replica);
    await replica.kill();
    await expect.poll(() => standingOn(second, id), WITHIN_5_SECONDS).toEqual(standing);
    replica = await start();
    expect(await standingOn(replica, id)).toEqual(standing);
    return id;
  }
  const id = await killAfter((on) => asker(on).ask({ topic: PAYROLL }), ["pending", 0]);
  await killAfter((on) => lead(on).approve(id), ["approved", 1]);
  const tail = await openStream(asker(second), SEARCH, { from: "live" });
  await killAfter((on) => lead(on).revoke(id), ["revoked", 0]);
  expect(await tail.until(({ type }) => type === "end")).toMatchObject({ reason: "error" });

  const denied = (await asker(second).ask()).id;
  await killAfter((on) => lead(on).deny(denied), ["denied", 0]);
}, 120_000);

test("a replica that is killed before it answers leaves a step done or undone, and it can be repeated", async () => {
  const { first, second, start, asker, lead, standingOn } = await company();
  const { id } = await asker(first).ask();
  let replica = first;
  for (const [step, standing] of [
    ["approve", ["approved", 1]],
    ["revoke", ["revoked", 0]],
  ]) {
    // The frozen broker holds the replica inside the step.
    suite.kafka.broker(1).freeze();
    const unanswered = expect(lead(replica)[step](id)).rejects.toThrow("fetch failed");
    await asker(replica).grants();
    await replica.kill();
    suite.kafka.broker(1).thaw();
    await unanswered;
    expect([200, 409]).toContain((await lead(second)[step](id)).status);
    replica = await start();
    expect([await standingOn(second, id), await standingOn(replica, id)]).toEqual([standing, standing]);
  }
}, 120_000);

test("the broker is killed before each step, which fails cleanly and works once it is back", async () => {
  const { first, second, start, asker, lead, standingOn } = await company();
  const broker = suite.kafka.broker(1);
  async function afterOutage(step, standing, duringOutage = async () => undefined) {
    await broker.kill();
    expect(await step()).toMatchObject({ status: 503, code: "state-unavailable" });
    await duringOutage();
    await broker.restart();
    // Looking up a request reads to the end of the topic, so a 404 shows that the replica is back.
    for (const replica of [first, second]) {
      await expect.poll(() => asker(replica).find("none"), EVENTUALLY).toMatchObject({ status: 404 });
    }
    const { id } = await step();
    for (const replica of [first, second]) {
      await expect.poll(() => standingOn(replica, id), WITHIN_5_SECONDS).toEqual(standing);
    }
    return id;
  }
  const id = await afterOutage(() => asker(first).ask(), ["pending", 0]);
  expect((await lead(second).list()).total).toBe(1);
  await afterOutage(() => lead(second).approve(id), ["approved", 1]);
  await afterOutage(
    () => lead(first).revoke(id),
    ["revoked", 0],
    async () => {
      expect(await asker(await start()).grants()).toEqual([]);
      await expect.poll(() => asker(second).grants(), EVENTUALLY).toEqual([]);
      expect((await asker(second).list()).status).toBe(503);
    },
  );
}, 300_000);
