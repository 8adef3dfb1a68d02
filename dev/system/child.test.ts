import { existsSync } from "node:fs";
import { connect } from "node:net";
import { expect, test } from "vitest";
import { outputOf, startChild } from "./child";
import { freePort, LOOPBACK } from "./ports";

function listens(port: number) {
  return new Promise((resolve) => {
    const socket = connect(port, LOOPBACK, () => resolve(Boolean(socket.destroy())));
    socket.on("error", () => resolve(false));
  });
}

test.each(["SIGINT", "SIGKILL"] as const)(
  "children and temporary folders go when %s ends the parent",
  async (signal) => {
    const port = await freePort();
    const server = `require("net").createServer((socket) => socket.on("error", () => {})).listen(${port}, "${LOOPBACK}")`;
    const parent = startChild(process.execPath, [
      ...["--import", "tsx", "--input-type=module", "--eval"],
      `import { startChild } from "./dev/system/child.ts";
     import { tempFolder } from "./dev/system/cleanup.ts";
     console.log("folder", tempFolder("test").path);
     startChild(process.execPath, ["--eval", ${JSON.stringify(server)}]);`,
    ]);
    await parent.waitUntil(async () => Boolean(await listens(port)));
    const folder = /folder (.+)/.exec(parent.output())?.[1] ?? "";
    expect(existsSync(folder)).toBe(true);

    parent.process.kill(signal);

    await expect.poll(() => listens(port), { timeout: 10_000 }).toBe(false);
    await expect.poll(() => existsSync(folder), { timeout: 10_000 }).toBe(false);
  },
);

test("a failure quotes the child's last words", async () => {
  await expect(outputOf(startChild("sh", ["-c", "echo out of cheese >&2; exit 3"]))).rejects.toThrow(
    /3:\nout of cheese/,
  );
  await expect(outputOf(startChild("tyto-no-such-program", []))).rejects.toThrow(/ENOENT/);
});
