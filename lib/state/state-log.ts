export interface SignedRecord {
  readonly value: Buffer;
  readonly signatures: readonly string[];
}

export interface StoredRecord extends SignedRecord {
  /** When the broker appended the record, by the broker's clock. Undefined unless the topic uses LogAppendTime. */
  readonly appendedAt?: number;
}

export interface LogPage {
  readonly records: readonly StoredRecord[];
  /** The offset after these records. */
  readonly nextOffset: bigint;
  /** A time, by `performance.now()`, at which the log ended with these records. Undefined if more follow. */
  readonly endedAt?: number;
  /**
   * True if the log does not continue where the last page ended, as when the topic was deleted and created again. This
   * page then starts from the beginning of the log.
   */
  readonly followsLoss: boolean;
}

/**
 * One replica's connection to the ordered log that all replicas share. It knows nothing about events or secrets. Its
 * methods throw a `StateUnavailableError` or an `UnsuitableTopicError`.
 */
export interface StateLog {
  /** Returns the next records. If the last page reached the log's end, it waits a few seconds for more. */
  read(): Promise<LogPage>;
  endOffset(): Promise<bigint>;
  append(records: readonly SignedRecord[]): Promise<void>;
  close(): void;
}
