import { randomUUID } from "node:crypto";
import { onTestFinished } from "vitest";
import { TEST_STATE_SECRET } from "@/lib/state/testing/memory-topic";
import { collectNotes, forAnHour, NOTE } from "@/lib/state/testing/notes";
import { openConsole } from "./console";

/** The environment variables for a state topic that no other test uses. */
export function stateSettings(topic = `state-${randomUUID()}`, secrets = [TEST_STATE_SECRET]) {
  return { BUSINESS_STATE_TOPIC: topic, BUSINESS_STATE_SECRETS: secrets.join() };
}

/**
 * Runs two replicas of Tyto that share a new state topic, for one test. It takes the options of `openConsole`.
 * `another()` starts one more, as after a restart, and `close()` on a replica stops it. Requests find their runtime in
 * a global variable, so send them with `replica.send`, or call `installRuntime(replica.runtime)` first.
 */
export async function openReplicas(options) {
  const env = { ...stateSettings(), ...options.env };
  async function another(changedEnv = {}) {
    const replica = await openConsole({ ...options, env: { ...env, ...changedEnv } });
    onTestFinished(replica.close);
    return replica;
  }
  const [first, second] = await Promise.all([another(), another()]);
  return { first, second, another, topic: env.BUSINESS_STATE_TOPIC };
}

/** Runs one replica for one test. `write` appends a test event, and `texts` lists those that the replica has handled. */
export async function openNoteTaker(brokers, env) {
  let texts;
  const replica = await openConsole({ brokers, env, beforeStart: ({ state }) => (texts = collectNotes(state)) });
  onTestFinished(replica.close);
  const { state } = replica.runtime;
  return { ...replica, state, texts, write: (text, kind = NOTE) => state.append(kind, { text }, forAnHour()) };
}
