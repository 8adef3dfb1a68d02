import { sha256 } from "@/lib/auth/sha256";
import type { OperationResult } from "@/lib/gate/gate";
import type { Operation } from "@/lib/gate/operation";

/** 132 bits. */
const FINGERPRINT_LENGTH = 22;

/**
 * A hash of what an operation answered, without the time at which its data was read. It is computed from the caller's
 * own answer and from nothing else, so a change in data that the caller may not see does not change it.
 */
export function fingerprintOf(operation: Operation, outcome: OperationResult<unknown>): string {
  const compared = outcome.ok
    ? { ...(outcome.data as object), asOf: undefined, ...operation.withoutReadTime?.(outcome.data) }
    : outcome.problem;
  return sha256(JSON.stringify(compared)).toString("base64url").slice(0, FINGERPRINT_LENGTH);
}
