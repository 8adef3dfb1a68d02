import { randomBytes, randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { demoClient, PRODUCER } from "@/dev/demo/client";
import { startKafka } from "@/dev/kafka";
import { launchConsole, type RunningConsole } from "@/dev/stack/console";
import { encodeEvent } from "@/lib/state/event-format";
import { StateKeys } from "@/lib/state/keys";
import { cpuSeconds, peakMegabytes, printTable } from "./measure";

const EVENTS = 100_000;
const PEOPLE = 5000;
const TOPIC = "bench-state";
const SECRETS = [randomBytes(32).toString("hex"), randomBytes(32).toString("hex")];
const IDLE_SECONDS = 30;
/** A wait before idle CPU use is measured, so that garbage collection after start-up is not counted. */
const SETTLE_MS = 15_000;

/** Times the start of `tyto serve` with an empty state topic and with a long one, and measures an idle replica. */
export async function benchState(): Promise<void> {
  const kafka = await startKafka({ fullSpeed: true });
  const { brokers } = kafka;
  const rows: (string | number)[][] = [];
  async function timeStart(label: string, then?: (tyto: RunningConsole) => Promise<void>): Promise<void> {
    const started = performance.now();
    const tyto = await launchConsole({ kafka: { brokers }, business: { state: { topic: TOPIC, secrets: SECRETS } } });
    try {
      const ms = Math.round(performance.now() - started);
      const metrics = await (await fetch(`${tyto.url}/admin/metrics`)).text();
      const applied = /state_records_total\{outcome="applied"\} (\d+)/.exec(metrics)?.[1] ?? "unknown";
      rows.push([label, applied, ms, peakMegabytes(tyto.child.process.pid)]);
      await then?.(tyto);
    } finally {
      await tyto.stop();
    }
  }

  try {
    await timeStart("Created at this start");
    await timeStart("Empty");
    await fill(brokers);
    await timeStart("Full", printIdleUse);
    printTable("Starting with a state topic", ["Topic", "Events applied", "Start-up, ms", "Peak memory, MB"], rows);
  } finally {
    await kafka.stop();
  }
}

async function printIdleUse({ child }: RunningConsole): Promise<void> {
  await sleep(SETTLE_MS);
  const before = cpuSeconds(child.process.pid);
  await sleep(IDLE_SECONDS * 1000);
  const idle = (100 * (cpuSeconds(child.process.pid) - before)) / IDLE_SECONDS;
  console.log(`Idle: ${idle.toFixed(1)}% of a core over ${IDLE_SECONDS} s.`);
}

/** Ten events, in the mix of a working day: five sign-ins, two sign-outs, and a request that is approved and revoked. */
function tenEvents(turn: number): [kind: string, data: unknown][] {
  const now = Date.now();
  const personAt = (n: number): object => ({ provider: "OIDC", name: `person-${n % PEOPLE}@example.com`, groups: [] });
  const groups = ["engineering", "finance", `team-${turn % 100}`];
  const [asker, by] = [turn, turn + 1].map((n) => ({ kind: "user", ...personAt(n) }));
  const request = randomUUID();
  const asking = { roleName: "viewer", durationMs: 3_600_000, approvalsNeeded: 1, reason: "To trace a late payment" };
  return [
    ...[0, 1, 2, 3, 4].map((n): [string, unknown] => [
      "person-signed-in",
      { person: { ...personAt(5 * turn + n), groups }, signedInAt: now, visitedAt: now },
    ]),
    ...[0, 1].map((n): [string, unknown] => [
      "logins-ended",
      { id: `${turn}-${n}`, targets: [randomBytes(16).toString("base64url")], endedAt: now },
    ]),
    ["request-asked", { kind: "access", id: request, asker, ...asking }],
    ["request-approved", { request, by }],
    ["request-ended", { request, outcome: "revoked", by }],
  ];
}

async function fill(brokers: string[]): Promise<void> {
  const keys = new StateKeys(TOPIC, SECRETS);
  const producer = demoClient(brokers, "bench").producer(PRODUCER);
  await producer.connect();
  try {
    for (let turn = 0; turn < EVENTS / 10; turn++) {
      const messages = tenEvents(turn).map(([kind, data]) => {
        const at = Date.now();
        const { value, signatures } = keys.sign(
          encodeEvent(kind, { id: randomUUID(), at, expiresAt: at + 86_400_000, data }),
        );
        return { value, headers: { signature: [...signatures] } };
      });
      await producer.send({ topic: TOPIC, messages });
    }
  } finally {
    await producer.disconnect();
  }
}
