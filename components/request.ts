import type { Problem } from "@/lib/console/problem";

export type Failure = Pick<Problem, "title" | "detail"> & { code?: Problem["code"] };

export const CONNECTION_LOST: Failure = {
  title: "The connection to Tyto was lost",
  detail: "Check your network, then try again.",
};

export async function failureOf(response: Response): Promise<Failure> {
  if (response.headers.get("content-type")?.includes("problem+json")) return (await response.json()) as Problem;
  return { title: "The request failed", detail: `The server answered with status ${response.status}.` };
}

/** The lines of an NDJSON body, as many at a time as have arrived. */
export async function* readLines<Line>(body: ReadableStream<Uint8Array>): AsyncGenerator<Line[]> {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let unfinished = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (unfinished + decoder.decode(chunk.value, { stream: true })).split("\n");
    unfinished = lines.pop() ?? "";
    yield lines.filter(Boolean).map((line) => JSON.parse(line) as Line);
  }
}

export function post(url: string, body: object, signal: AbortSignal): Promise<Response> {
  const headers = { "content-type": "application/json" };
  return fetch(url, { method: "POST", headers, body: JSON.stringify(body), signal });
}
