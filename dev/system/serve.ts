import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { LOOPBACK } from "./ports";

/** Serves HTTP on a loopback port, and resolves with the function that stops it. */
export async function serve(
  port: number,
  answer: (request: IncomingMessage, response: ServerResponse) => Promise<void>,
): Promise<() => Promise<void>> {
  const server = createServer((request, response) => {
    answer(request, response).catch((error: unknown) => response.writeHead(500).end(String(error)));
  });
  await once(server.listen(port, LOOPBACK), "listening");
  return async () => {
    server.close().closeAllConnections();
    await once(server, "close");
  };
}
