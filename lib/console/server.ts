import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { listenAddressOf } from "@/lib/config/login-mode";
import type { RequestScope, Runtime } from "./runtime";
import { acceptsHost, securityHeaders } from "./server-guard";

/** Four times Node's own limit: the cookie of someone in hundreds of bound groups must fit. */
const MAX_HEADER_BYTES = 64 * 1024;
/** Longer than the usual load balancer's 60 s, so that it never reuses a connection as we close it. */
const KEEP_ALIVE_MS = 65_000;
const DRAIN_MS = 5000;

export type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;
type Services = Pick<Runtime, "config" | "log" | "requestScope">;

export async function listen({ config, log, requestScope }: Services, handle: Handler): Promise<Server> {
  const headers = Object.entries(securityHeaders(config));
  const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES, keepAliveTimeout: KEEP_ALIVE_MS });
  server.on("request", (request, response) => {
    for (const [name, value] of headers) response.setHeader(name, value);
    if (!acceptsHost(config, request.headers.host)) {
      answer(response, 403, "With no login configured, Tyto answers only to localhost, 127.0.0.1 and [::1].");
      return;
    }
    requestScope
      .run(scopeOf(request, response), () => handle(request, response))
      .catch((error: unknown) => {
        log.error({ err: error }, "request failed");
        if (response.headersSent) response.destroy();
        else answer(response, 500, "Something went wrong inside Tyto. Its log has the cause.");
      });
  });
  server.listen(config.server.listenPort, listenAddressOf(config));
  await once(server, "listening");
  return server;
}

/** Takes no new request, and gives those under way a few seconds to finish. */
export async function drain(server: Server): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  // close() ends only the connections that are idle at that moment.
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
  await closed;
  clearInterval(sweep);
  clearTimeout(deadline);
}

function answer(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { "Content-Type": "text/plain; charset=utf-8" }).end(`${text}\n`);
}

function scopeOf(request: IncomingMessage, response: ServerResponse): RequestScope {
  const asked = { url: request.url ?? "/", socketAddress: request.socket.remoteAddress };
  // The browser's router answers any other status than 200 with a full page load.
  if (request.headers.rsc) return { ...asked, setPageStatus: () => undefined };

  let pageStatus = 200;
  const writeHead = response.writeHead.bind(response) as (status: number, ...rest: unknown[]) => ServerResponse;
  // Next.js sets its own status after rendering, so ours has to go in as the head leaves.
  response.writeHead = (status: number, ...rest: unknown[]) => writeHead(status === 200 ? pageStatus : status, ...rest);
  return { ...asked, setPageStatus: (status) => void (pageStatus = status) };
}
