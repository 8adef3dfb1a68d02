import { AsyncLocalStorage } from "node:async_hooks";
import { get } from "node:http";
import { text } from "node:stream/consumers";
import { pino } from "pino";
import { expect, it, onTestFinished } from "vitest";
import { configOf, OIDC } from "@/lib/config/testing/load";
import { drain, listen } from "./server";
import { acceptsHost } from "./server-guard";

const requestScope = new AsyncLocalStorage();

async function serve(handle) {
  const config = configOf({ SERVER_LISTENPORT: "0" });
  const server = await listen({ config, log: pino({ level: "silent" }), requestScope }, handle);
  onTestFinished(() => drain(server));
  const { address: host, port } = server.address();
  const ask = (headers = {}) => new Promise((resolve) => get({ host, port, path: "/a?b", headers }, resolve));
  return { server, ask };
}

it("sends a page with the status that it set, except to the router", async () => {
  const { ask } = await serve(async (_request, response) => {
    requestScope.getStore().setPageStatus(404);
    response.statusCode = 200;
    response.end(requestScope.getStore().url);
  });
  const page = await ask();
  expect([page.statusCode, page.headers["x-frame-options"], await text(page)]).toEqual([404, "DENY", "/a?b"]);
  expect((await ask({ rsc: "1" })).statusCode).toBe(200);
  expect((await ask({ host: "tyto.example" })).statusCode).toBe(403);
});

it("keeps the cause of a crash out of the answer", async () => {
  const { ask } = await serve(() => Promise.reject(new Error("a secret")));
  const answer = await ask();
  expect(answer.statusCode).toBe(500);
  expect(await text(answer)).not.toContain("a secret");
});

it("finishes a request that is under way when it stops", async () => {
  const { server, ask } = await serve(async (_request, response) => {
    void drain(server);
    setImmediate(() => response.end("done"));
  });
  expect(await text(await ask())).toBe("done");
  expect(server.listening).toBe(false);
});

it.each(["localhost", "LOCALHOST:8080", "127.0.0.1:1", "[::1]:8080"])("with no login, accepts the host %s", (host) => {
  expect(acceptsHost(configOf(), host)).toBe(true);
});

it.each([undefined, "a.example", "localhost.a.example", "127.0.0.1.a.example", "localhost:1@a.example", "0.0.0.0"])(
  "with no login, refuses the host %s",
  (host) => expect(acceptsHost(configOf(), host)).toBe(false),
);

it("accepts other hosts with a login, or where the operator named a role", () => {
  const accepts = (environment) => acceptsHost(configOf(environment), "tyto.example");
  expect(accepts(OIDC)).toBe(true);
  expect(accepts({ LOGIN_ANONYMOUSROLE: "viewer", SERVER_LISTENADDRESS: "0.0.0.0" })).toBe(true);
  expect(accepts({ LOGIN_ANONYMOUSROLE: "viewer", SERVER_PUBLICURL: "https://tyto.example" })).toBe(true);
  expect(accepts({ SERVER_PUBLICURL: "https://tyto.example" })).toBe(false);
});
