import {
  api,
  array,
  boolean,
  bytes,
  int16,
  int32,
  int64,
  nullableArray,
  nullableString,
  string,
  struct,
  uuid,
} from "./wire";

export const listGroups = api({
  name: "ListGroups",
  key: 16,
  version: 0,
  request: struct({}),
  response: struct({ error: int16, groups: array(struct({ id: string, protocolType: string })) }),
});

export const describeGroups = api({
  name: "DescribeGroups",
  key: 15,
  version: 0,
  request: struct({ ids: array(string) }),
  response: struct({
    groups: array(
      struct({
        error: int16,
        id: string,
        state: string,
        protocolType: string,
        assignor: string,
        members: array(struct({ id: string, clientId: string, host: string, metadata: bytes, assignment: bytes })),
      }),
    ),
  }),
});

const topicPartitions = struct({ topic: string, partitions: array(int32) });

/** What a member's `assignment` holds, in groups of protocol type `consumer` only. */
export const classicAssignment = struct({ version: int16, topics: array(topicPartitions) });

const assignment = struct({ topics: array(struct({ topicId: uuid, topic: string, partitions: array(int32) })) });

/** For groups that speak the consumer protocol of KIP-848. */
export const consumerGroupDescribe = api({
  name: "ConsumerGroupDescribe",
  key: 69,
  version: 0,
  flexible: true,
  request: struct({ ids: array(string), includeAuthorizedOperations: boolean }),
  response: struct({
    throttleMs: int32,
    groups: array(
      struct({
        error: int16,
        message: nullableString,
        id: string,
        state: string,
        epoch: int32,
        assignmentEpoch: int32,
        assignor: string,
        members: array(
          struct({
            id: string,
            instanceId: nullableString,
            rack: nullableString,
            epoch: int32,
            clientId: string,
            host: string,
            subscribedTopics: array(string),
            subscribedPattern: nullableString,
            assignment,
            targetAssignment: assignment,
          }),
        ),
        authorizedOperations: int32,
      }),
    ),
  }),
});

const offsetQuery = struct({ id: string, topics: nullableArray(topicPartitions) });

export const offsetFetch = api({
  name: "OffsetFetch",
  key: 9,
  version: 2,
  request: offsetQuery,
  response: struct({
    topics: array(
      struct({
        topic: string,
        partitions: array(struct({ partition: int32, offset: int64, metadata: nullableString, error: int16 })),
      }),
    ),
    error: int16,
  }),
});

/** Kafka 3.0 and later answer for many groups at once. */
export const offsetFetchForMany = api({
  name: "OffsetFetch",
  key: 9,
  version: 8,
  flexible: true,
  request: struct({ groups: array(offsetQuery), requireStable: boolean }),
  response: struct({
    throttleMs: int32,
    groups: array(
      struct({
        id: string,
        topics: array(
          struct({
            topic: string,
            partitions: array(
              struct({ partition: int32, offset: int64, leaderEpoch: int32, metadata: nullableString, error: int16 }),
            ),
          }),
        ),
        error: int16,
      }),
    ),
  }),
});
