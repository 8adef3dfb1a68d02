import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { LOOPBACK } from "@/dev/system/ports";
import { fetchJson } from "./fetch-json";

const LIMITS = { name: "the service", timeoutMs: 20_000, maxAnswerMegabytes: 1 };

async function serverThat(answer) {
  const server = createServer((_request, response) => answer(response));
  await once(server.listen(0, LOOPBACK), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://${LOOPBACK}:${server.address().port}/`;
}

test("a redirect is an answer like any other", async () => {
  const url = await serverThat((response) => response.writeHead(302, { location: "/next" }).end('{"a":1}'));
  expect(await fetchJson(url, {}, LIMITS)).toMatchObject({ status: 302, body: { a: 1 } });
});

test("a broken connection is told by its code", async () => {
  const url = await serverThat((response) => response.destroy());
  await expect(fetchJson(url, {}, LIMITS)).rejects.toThrow(/^the service cannot be reached \(\w+\)$/);
});

test("a header that cannot be sent is not quoted", async () => {
  const url = await serverThat((response) => response.end());
  const error = await fetchJson(url, { headers: { authorization: "Bearer s3cret\nx" } }, LIMITS).catch((each) => each);
  expect(error.message).toBe(
    "the service cannot be asked; check its address, and the credentials for stray characters",
  );
  expect(error.cause).toBeUndefined();
});
