import { expect, onTestFinished, test } from "vitest";
import { freePort, LOOPBACK } from "@/dev/system/ports";
import { serve } from "@/dev/system/serve";
import { fetchJson } from "./fetch-json";

const LIMITS = { name: "the service", timeoutMs: 20_000, maxAnswerMegabytes: 1 };

async function serverThat(answer) {
  const port = await freePort();
  onTestFinished(await serve(port, async (_request, response) => answer(response)));
  return `http://${LOOPBACK}:${port}/`;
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
