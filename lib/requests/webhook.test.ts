import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { stateSettings } from "@/dev/testing/console/replicas";
import { openRequests, PAYROLL } from "@/dev/testing/console/requests";
import { loadConfig } from "@/lib/config/load";
import { effectiveSettings } from "@/lib/config/redact";
import { announceRequest } from "./webhook";

const SECRET_PATH = "/services/qx-secret?key=qx-secret";

async function openWithWebhook(respond) {
  const received = [];
  const server = createServer(async (request, response) => {
    received.push({ url: request.url, type: request.headers["content-type"], body: await text(request) });
    respond(response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const env = {
    BUSINESS_REQUESTS_WEBHOOKURL: `http://127.0.0.1:${server.address().port}${SECRET_PATH}`,
    SERVER_PUBLICURL: "http://localhost",
  };
  return { ...(await openRequests({ env })), received };
}

test("the webhook gets one link for each request, and nothing else", async () => {
  const { first, grant, received } = await openWithWebhook((response) => response.end("ok"));
  const id = await grant({ topic: PAYROLL });
  const body = JSON.stringify({ text: `http://localhost/requests/${id}` });
  await expect.poll(() => received).toEqual([{ url: SECRET_PATH, type: "application/json", body }]);
  expect(JSON.stringify(effectiveSettings(first.runtime.config))).not.toContain("qx-secret");

  const { config, log } = first.runtime;
  await announceRequest({ ...config, server: { ...config.server, basePath: "/tyto" } }, "1", log);
  expect(JSON.parse(received[1].body)).toEqual({ text: "http://localhost/tyto/requests/1" });
});

test.each([
  ["an error", (response) => response.writeHead(500).end(SECRET_PATH)],
  ["a redirect", (response) => response.writeHead(307, { location: "/elsewhere" }).end()],
  ["a dropped connection", (response) => response.destroy()],
])("%s is logged without the URL, and the request stands", async (_title, respond) => {
  const { first, asker, received } = await openWithWebhook(respond);
  const warn = vi.spyOn(first.runtime.log, "warn");
  expect((await asker().ask()).state).toBe("pending");
  await expect.poll(() => JSON.stringify(warn.mock.calls)).toContain("The webhook for requests");
  expect(JSON.stringify(warn.mock.calls)).not.toContain("qx-secret");
  expect(received).toHaveLength(1);
});

test("a webhook that never answers does not hold up the request", async () => {
  const { asker, received } = await openWithWebhook(() => undefined);
  expect((await asker().ask()).state).toBe("pending");
  await expect.poll(() => received).toHaveLength(1);
});

test.each([
  [{ BUSINESS_REQUESTS_WEBHOOKURL: "http://hooks.example/qx-secret" }, "must use https"],
  [{ BUSINESS_REQUESTS_WEBHOOKURL: "qx-secret" }, "https://"],
  [{ BUSINESS_REQUESTS_WEBHOOKURL: "https://hooks.example/qx-secret" }, "server.publicUrl is not set"],
])("%j is refused without being quoted", async (env, words) => {
  const { errors } = await loadConfig([], { KAFKA_BROKERS: "127.0.0.1:1", ...stateSettings(), ...env });
  expect(errors).toEqual([expect.stringContaining(words)]);
  expect(errors[0]).not.toContain("qx-secret");
});
