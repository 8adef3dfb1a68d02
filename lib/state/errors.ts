import { expectedError } from "@/lib/errors/expected-error";

// Users see these messages, so none of them names the topic.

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
