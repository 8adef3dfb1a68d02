import { createHash } from "node:crypto";
import { pino } from "pino";
import { expect } from "vitest";
import { loadConfig } from "@/lib/config/load";
import { installRuntime } from "@/lib/gate/runtime";
import { ownTopicsOf } from "@/lib/policy/loading/source";
import { policyOf } from "@/lib/policy/testing/policies";
import { bundledWorker } from "@/lib/search/testing/worker";
import { handleApiRequest } from "@/lib/server/api/api";
import { closeRuntime, createRuntime } from "@/lib/server/create-runtime";
import { conforming } from "./conformance";

/**
 * Runs Tyto's API in the test's process, without Next.js. Each role gets a service account with the same name. Requests
 * are sent as `admin`, unless the test picks another account with `.as(name)`. A path that does not start with /api is
 * relative to the default cluster's API path. Every response is validated against the OpenAPI document.
 *
 * `policy` replaces the roles, masks and bindings. `stateLog` replaces the state topic that `env` configures.
 * `beforeStart` gets the runtime before it reads that topic.
 */
export async function openConsole({ brokers, roles = [], masks = [], env = {}, policy: given, stateLog, beforeStart }) {
  const names = ["admin", ...roles.map(({ name }) => name)];
  const accounts = names.flatMap((name, index) => [
    [`LOGIN_SERVICEACCOUNTS_${index}_NAME`, name],
    [`LOGIN_SERVICEACCOUNTS_${index}_TOKENSHA256`, createHash("sha256").update(`tyto_${name}`).digest("hex")],
  ]);
  const { config, errors } = await loadConfig([], {
    KAFKA_BROKERS: brokers.join(),
    ...Object.fromEntries(accounts),
    ...env,
  });
  expect(errors).toEqual([]);
  const bindings = names.map((name) => ({ roleName: name, subjects: [{ kind: "serviceAccount", name }] }));
  const policy = { ...(given ?? policyOf(JSON.stringify({ roles, masks }), bindings)), ...ownTopicsOf(config) };
  const runtime = createRuntime(config, policy, pino({ level: "fatal" }), await bundledWorker(), stateLog);
  beforeStart?.(runtime);
  await runtime.state.start();

  function as(account) {
    function send(method, path, body?, init = {}) {
      installRuntime(runtime);
      const url = `http://localhost${path.startsWith("/api") ? "" : "/api/v1/clusters/default"}${path}`;
      const headers = { authorization: `Bearer tyto_${account}`, host: "localhost", ...init.headers };
      const text = typeof body === "object" ? JSON.stringify(body) : body;
      return handleApiRequest(new Request(url, { method, body: text, ...init, headers })).then(conforming);
    }

    async function search(topic, body = {}) {
      const response = await send("POST", `/topics/${topic}/search`, body);
      const text = await response.text();
      expect(response.status, text).toBe(200);
      const lines = text
        .trimEnd()
        .split("\n")
        .map((line) => JSON.parse(line));
      return { records: lines.filter(({ type }) => type === "record"), end: lines.at(-1), text };
    }

    return {
      send,
      search,
      get: async (path) => (await send("GET", path)).json(),
      async searchAll(topic, body) {
        const records = [];
        let cursor;
        while (cursor !== null) {
          const page = await search(topic, { ...body, cursor });
          expect(["limit", "complete"]).toContain(page.end.reason);
          records.push(...page.records);
          cursor = page.end.cursor;
        }
        return records;
      },
    };
  }

  const { kafka } = runtime.clusters.get("default");
  return { ...as("admin"), as, runtime, kafka, forget: () => kafka.invalidate(), close: () => closeRuntime(runtime) };
}
