import { closeSync, openSync, readSync } from "node:fs";
import { decodeText } from "./decode";

const CHUNK_BYTES = 65_536;

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "permission is denied",
  EISDIR: "it is a folder, not a file",
  ELOOP: "its symbolic links form a loop",
};

/** Throws an Error that names the path and the cause. */
export function readTextFile(path: string, maxBytes: number): string {
  try {
    return decodeText(readAtMost(path, maxBytes));
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new Error(`Cannot read ${path}: ${CAUSES[code] ?? message}.`, { cause: error });
  }
}

/** Counts as it reads, since a pipe has no size to ask for. */
function readAtMost(path: string, maxBytes: number): Uint8Array {
  const file = openSync(path, "r");
  try {
    const chunks: Buffer[] = [];
    for (let total = 0; total <= maxBytes;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const length = readSync(file, chunk);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, length));
      total += length;
    }
    throw new Error(`it is larger than the limit of ${maxBytes.toLocaleString("en-US")} bytes`);
  } finally {
    closeSync(file);
  }
}
