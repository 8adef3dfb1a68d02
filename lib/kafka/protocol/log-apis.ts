import { api, array, bytes, int16, int32, int64, int8, string, struct } from "./wire";

export const NOT_A_REPLICA = -1;
export const ISOLATION = { uncommitted: 0, committed: 1 } as const;
export type Isolation = keyof typeof ISOLATION;

export const listOffsets = api({
  name: "ListOffsets",
  key: 2,
  version: 2,
  request: struct({
    replicaId: int32,
    isolation: int8,
    topics: array(struct({ name: string, partitions: array(struct({ partition: int32, timestamp: int64 })) })),
  }),
  response: struct({
    throttleMs: int32,
    topics: array(
      struct({
        name: string,
        partitions: array(struct({ partition: int32, error: int16, timestamp: int64, offset: int64 })),
      }),
    ),
  }),
});

/** Version 10, from Kafka 2.1, is the first that may carry zstd. */
export const fetch = api({
  name: "Fetch",
  key: 1,
  version: 10,
  request: struct({
    replicaId: int32,
    maxWaitMs: int32,
    minBytes: int32,
    maxBytes: int32,
    isolation: int8,
    sessionId: int32,
    sessionEpoch: int32,
    topics: array(
      struct({
        name: string,
        partitions: array(
          struct({ partition: int32, leaderEpoch: int32, offset: int64, logStartOffset: int64, maxBytes: int32 }),
        ),
      }),
    ),
    forgottenTopics: array(struct({ name: string, partitions: array(int32) })),
  }),
  response: struct({
    throttleMs: int32,
    error: int16,
    sessionId: int32,
    topics: array(
      struct({
        name: string,
        partitions: array(
          struct({
            partition: int32,
            error: int16,
            highWatermark: int64,
            lastStableOffset: int64,
            logStartOffset: int64,
            abortedTransactions: array(struct({ producerId: int64, firstOffset: int64 })),
            batches: bytes,
          }),
        ),
      }),
    ),
  }),
});
