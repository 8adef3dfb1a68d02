import { api, array, boolean, bytes, int16, int32, int64, nullableString, string, struct } from "./wire";

export const produce = api({
  name: "Produce",
  key: 0,
  version: 7,
  request: struct({
    transactionalId: nullableString,
    acks: int16,
    timeoutMs: int32,
    topics: array(struct({ name: string, partitions: array(struct({ partition: int32, batch: bytes })) })),
  }),
  response: struct({
    topics: array(
      struct({
        name: string,
        partitions: array(
          struct({ partition: int32, error: int16, baseOffset: int64, appendTime: int64, logStartOffset: int64 }),
        ),
      }),
    ),
    throttleMs: int32,
  }),
});

/** Version 4, from Kafka 2.4, takes -1 for the broker's default number of replicas. */
export const createTopics = api({
  name: "CreateTopics",
  key: 19,
  version: 4,
  request: struct({
    topics: array(
      struct({
        name: string,
        partitions: int32,
        replicationFactor: int16,
        assignments: array(struct({ partition: int32, replicas: array(int32) })),
        settings: array(struct({ name: string, value: nullableString })),
      }),
    ),
    timeoutMs: int32,
    validateOnly: boolean,
  }),
  response: struct({
    throttleMs: int32,
    topics: array(struct({ name: string, error: int16, message: nullableString })),
  }),
});
