import {
  api,
  array,
  boolean,
  bytes,
  int16,
  int32,
  int64,
  int8,
  nullableArray,
  nullableString,
  string,
  struct,
} from "./wire";

/** How long Kafka may work on a change before it answers. */
export const CHANGE_TIMEOUT_MS = 15_000;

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

export const createPartitions = api({
  name: "CreatePartitions",
  key: 37,
  version: 1,
  request: struct({
    topics: array(struct({ name: string, count: int32, assignments: nullableArray(array(int32)) })),
    timeoutMs: int32,
    validateOnly: boolean,
  }),
  response: struct({
    throttleMs: int32,
    topics: array(struct({ name: string, error: int16, message: nullableString })),
  }),
});

export const deleteTopics = api({
  name: "DeleteTopics",
  key: 20,
  version: 3,
  request: struct({ names: array(string), timeoutMs: int32 }),
  response: struct({ throttleMs: int32, topics: array(struct({ name: string, error: int16 })) }),
});

export const deleteRecords = api({
  name: "DeleteRecords",
  key: 21,
  version: 1,
  request: struct({
    topics: array(struct({ name: string, partitions: array(struct({ partition: int32, offset: int64 })) })),
    timeoutMs: int32,
  }),
  response: struct({
    throttleMs: int32,
    topics: array(
      struct({ name: string, partitions: array(struct({ partition: int32, start: int64, error: int16 })) }),
    ),
  }),
});

/** From Kafka 2.3. The older AlterConfigs resets every setting that a request leaves out. */
export const incrementalAlterConfigs = api({
  name: "IncrementalAlterConfigs",
  key: 44,
  version: 0,
  request: struct({
    resources: array(
      struct({
        type: int8,
        name: string,
        settings: array(struct({ name: string, operation: int8, value: nullableString })),
      }),
    ),
    validateOnly: boolean,
  }),
  response: struct({
    throttleMs: int32,
    results: array(struct({ error: int16, message: nullableString, type: int8, name: string })),
  }),
});
