import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import { promisify } from "node:util";
import { constants, gzip, gzipSync } from "node:zlib";

const MIN_COMPRESSED_BYTES = 1024;
/** Up to this size, compressing takes less time than handing the work to another thread. */
const MAX_SYNC_BYTES = 64 * 1024;
/** JSON is so repetitive that the fastest level removes most of it. */
const GZIP = { level: constants.Z_BEST_SPEED };
const gzipInThread = promisify(gzip);

/** Converts Node's request to the standard `Request`. Its signal aborts if the response is not sent to its end. */
export function webRequestOf(url: string, request: IncomingMessage, response: ServerResponse): Request {
  const { method = "GET" } = request;
  // Next.js adds this header to the requests that it handles, and the check of `Origin` relies on it.
  request.headers["x-forwarded-proto"] ??= "encrypted" in request.socket ? "https" : "http";
  const headers = Object.entries(request.headers).map(([name, value]): [string, string] => [name, String(value)]);
  const closed = new AbortController();
  const body = method === "GET" || method === "HEAD" ? undefined : request;
  // Node accepts a stream as the body if `duplex` is set, which the browser's types for `Request` do not know.
  const init = { method, headers, signal: closed.signal, body, duplex: "half" } as RequestInit;
  const webRequest = new Request(`http://localhost${url}`, init);
  response.once("close", () => {
    // Mentioning `webRequest` here keeps it alive. Its signal stops following ours once it is garbage collected.
    if (!response.writableFinished && !webRequest.signal.aborted) closed.abort();
  });
  return webRequest;
}

/** Sends a standard `Response`. If a streamed body fails, this throws, and the caller must destroy the response. */
export async function sendWebResponse(answer: Response, response: ServerResponse, closed: AbortSignal): Promise<void> {
  response.statusCode = answer.status;
  for (const [name, value] of answer.headers) response.setHeader(name, value);
  const isStream = answer.headers.get("cache-control")?.includes("no-transform");
  if (isStream && answer.body) return sendStream(answer.body, response, closed);

  const body = Buffer.from(await answer.arrayBuffer());
  if (body.length < MIN_COMPRESSED_BYTES) return void response.end(body);
  response.setHeader("vary", "Accept-Encoding");
  if (!/\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/.test(response.req.headers["accept-encoding"] ?? ""))
    return void response.end(body);
  const compressed = body.length <= MAX_SYNC_BYTES ? gzipSync(body, GZIP) : await gzipInThread(body, GZIP);
  response.setHeader("content-encoding", "gzip").end(compressed);
}

/** Reads the next chunk only when the client has taken the previous one, and cancels the body if the client leaves. */
async function sendStream(
  body: ReadableStream<Uint8Array>,
  response: ServerResponse,
  closed: AbortSignal,
): Promise<void> {
  const reader = body.getReader();
  try {
    while (!closed.aborted && response.req.method !== "HEAD") {
      const { done, value } = await reader.read();
      if (done) break;
      if (!response.write(value)) await once(response, "drain", { signal: closed });
    }
    response.end();
  } catch (error) {
    // A client that leaves is not a failure, whatever error that caused in the work that it had asked for.
    if (!closed.aborted) throw error;
  } finally {
    // Cancelling a stream that has failed rejects with the error that was handled above.
    await reader.cancel().catch(() => undefined);
  }
}
