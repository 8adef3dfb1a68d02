import { expectedError } from "@/lib/errors/expected-error";

/**
 * A record batch or compressed data cannot be read, usually because it is damaged. The message is a clause that
 * completes a sentence such as "The batch cannot be read: …".
 */
export class UnreadableDataError extends expectedError("unreadable-data") {}
