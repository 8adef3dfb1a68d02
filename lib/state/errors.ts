import { expectedError } from "@/lib/errors/expected-error";

// Users see these messages, and some users may see nothing of the cluster. So no message names the topic or a broker.
// Kafka's own words go in the error's `cause`, which only the log gets.

/** The state topic is not configured, or cannot be read or written at the moment. */
export class StateUnavailableError extends expectedError("state-unavailable") {}

/** The state topic exists, but its partitions or settings could lose or reorder events. */
export class UnsuitableTopicError extends expectedError("state-topic-unsuitable") {}

/** An event was not written, because it is too large or because too many came before it. */
export class StateLimitError extends expectedError("state-limit") {
  constructor(
    readonly limit: "size" | "rate",
    message: string,
  ) {
    super(message);
  }
}

/** What to tell the operator about one of these errors. */
export function causeOf(error: Error): string {
  return error.cause instanceof Error ? error.cause.message : error.message;
}
