import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { expect } from "vitest";

/** A search that the test reads line by line, and may leave. */
export async function openStream(caller, path, body) {
  const leaving = new AbortController();
  const response = await caller.send("POST", path, body, { signal: leaving.signal });
  expect(response.status).toBe(200);
  const input = Readable.fromWeb(response.body);
  const lines = createInterface({ input })[Symbol.asyncIterator]();
  const records = [];
  return {
    response,
    records,
    async until(isWanted) {
      for (;;) {
        const { value, done } = await lines.next();
        if (done) throw new Error("The stream ended first.");
        const line = JSON.parse(value);
        if (line.type === "record") records.push(line);
        if (isWanted(line)) return line;
      }
    },
    async stop() {
      leaving.abort();
      input.destroy();
    },
  };
}
