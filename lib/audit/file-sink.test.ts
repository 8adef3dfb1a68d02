import { appendFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "@/dev/system/cleanup";
import { fileSink } from "./file-sink";

async function linesOf(sink) {
  const lines = [];
  for await (const line of sink.readBack()) if (line) lines.push(line);
  return lines;
}

test("lines come back newest first across chunks, after a torn line, and anew after rotation", async ({
  onTestFinished,
}) => {
  const folder = tempFolder("audit");
  onTestFinished(folder.remove);
  const path = join(folder.path, "audit.jsonl");
  const sink = fileSink(path);
  const lines = Array.from({ length: 3000 }, (_, index) => `${index} ${"é".repeat(index === 7 ? 300_000 : 150)}`);
  await sink.write(lines);
  appendFileSync(path, "torn");
  await sink.write(["whole"]);
  expect(await linesOf(sink)).toEqual(["whole", "torn", ...lines.toReversed()]);

  renameSync(path, `${path}.1`);
  await sink.write(["rotated"]);
  expect(await linesOf(sink)).toEqual(["rotated"]);
});
