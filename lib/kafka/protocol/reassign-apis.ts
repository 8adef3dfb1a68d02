import { api, array, int8, int16, int32, nullableArray, nullableString, string, struct } from "./wire";

const partitionsByTopic = nullableArray(struct({ name: string, partitions: array(int32) }));
const results = array(
  struct({ name: string, partitions: array(struct({ partition: int32, error: int16, message: nullableString })) }),
);

/** Null replicas cancel the partition's move. */
export const alterPartitionReassignments = api({
  name: "AlterPartitionReassignments",
  key: 45,
  version: 0,
  flexible: true,
  request: struct({
    timeoutMs: int32,
    topics: array(
      struct({ name: string, partitions: array(struct({ partition: int32, replicas: nullableArray(int32) })) }),
    ),
  }),
  response: struct({ throttleMs: int32, error: int16, message: nullableString, topics: results }),
});

export const listPartitionReassignments = api({
  name: "ListPartitionReassignments",
  key: 46,
  version: 0,
  flexible: true,
  request: struct({ timeoutMs: int32, topics: partitionsByTopic }),
  response: struct({
    throttleMs: int32,
    error: int16,
    message: nullableString,
    topics: array(
      struct({
        name: string,
        partitions: array(
          struct({ partition: int32, replicas: array(int32), adding: array(int32), removing: array(int32) }),
        ),
      }),
    ),
  }),
});

export const electLeaders = api({
  name: "ElectLeaders",
  key: 43,
  version: 1,
  request: struct({ type: int8, topics: partitionsByTopic, timeoutMs: int32 }),
  response: struct({ throttleMs: int32, error: int16, topics: results }),
});
