import { createHash } from "node:crypto";

export function sha256(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}

/** The first 128 bits of the hash, as 22 characters. */
export function shortDigest(text: string): string {
  return sha256(text).subarray(0, 16).toString("base64url");
}
