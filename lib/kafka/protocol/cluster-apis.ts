import { defineApi } from "./api";
import {
  always,
  array,
  between,
  boolean,
  ignored,
  int16,
  int32,
  int64,
  int8,
  NO_UUID,
  nullableArray,
  nullableString,
  since,
  string,
  struct,
  uuid,
} from "./wire";

/**
 * The first version of Metadata with `allowAutoTopicCreation`. In older ones, requesting a topic by name may create it.
 */
export const METADATA_WITHOUT_CREATING = 4;

/** Version 0 is not supported, because its response lacks the controller and the topics' internal flag. */
export const metadataApi = defineApi({
  name: "Metadata",
  key: 3,
  versions: { min: 1, max: 13 },
  sinceKafka: "0.10",
  flexibleFrom: 9,
  request: struct({
    topics: nullableArray(struct({ id: since(10, always(uuid, NO_UUID)), name: string })),
    allowAutoTopicCreation: since(METADATA_WITHOUT_CREATING, always(boolean, false)),
    includeClusterOperations: between(8, 10, always(boolean, false)),
    includeTopicOperations: since(8, always(boolean, false)),
  }),
  response: struct({
    throttleMs: since(3, ignored(int32)),
    brokers: array(struct({ id: int32, host: string, port: int32, rack: nullableString })),
    clusterId: since(2, nullableString, null),
    controllerId: int32,
    topics: array(
      struct({
        error: int16,
        name: string,
        id: since(10, uuid, NO_UUID),
        internal: boolean,
        partitions: array(
          struct({
            error: int16,
            partition: int32,
            leader: int32,
            leaderEpoch: since(7, ignored(int32)),
            replicas: array(int32),
            inSyncReplicas: array(int32),
            offlineReplicas: since(5, array(int32), []),
          }),
        ),
        operations: since(8, ignored(int32)),
      }),
    ),
    clusterOperations: between(8, 10, ignored(int32)),
    error: since(13, int16, 0),
  }),
});

export const describeLogDirsApi = defineApi({
  name: "DescribeLogDirs",
  key: 35,
  versions: { min: 0, max: 5 },
  sinceKafka: "1.0",
  flexibleFrom: 2,
  request: struct({ topics: nullableArray(struct({ name: string, partitions: array(int32) })) }),
  response: struct({
    throttleMs: int32,
    error: since(3, int16, 0),
    dirs: array(
      struct({
        error: int16,
        path: string,
        topics: array(
          struct({
            name: string,
            partitions: array(struct({ partition: int32, size: int64, offsetLag: int64, future: boolean })),
          }),
        ),
        // The size and free space of the disk that holds this directory. Reported from Kafka 3.3; -1 means unknown.
        totalBytes: since(4, int64, -1n),
        usableBytes: since(4, int64, -1n),
        cordoned: since(5, ignored(boolean)),
      }),
    ),
  }),
});

/** Version 0 is not supported, because its response does not give the source of each value. */
export const describeConfigsApi = defineApi({
  name: "DescribeConfigs",
  key: 32,
  versions: { min: 1, max: 4 },
  sinceKafka: "1.1",
  flexibleFrom: 4,
  request: struct({
    resources: array(struct({ type: int8, name: string, keys: nullableArray(string) })),
    includeSynonyms: boolean,
    includeDocumentation: since(3, always(boolean, false)),
  }),
  response: struct({
    throttleMs: int32,
    results: array(
      struct({
        error: int16,
        message: nullableString,
        type: int8,
        name: string,
        settings: array(
          struct({
            name: string,
            value: nullableString,
            readOnly: boolean,
            source: int8,
            sensitive: boolean,
            synonyms: array(struct({ name: string, value: nullableString, source: int8 })),
            type: since(3, int8, 0),
            documentation: since(3, ignored(nullableString)),
          }),
        ),
      }),
    ),
  }),
});

export const describeAclsApi = defineApi({
  name: "DescribeAcls",
  key: 29,
  versions: { min: 1, max: 3 },
  sinceKafka: "2.0",
  flexibleFrom: 2,
  request: struct({
    resourceType: int8,
    resourceName: nullableString,
    patternType: int8,
    principal: nullableString,
    host: nullableString,
    operation: int8,
    permission: int8,
  }),
  response: struct({
    throttleMs: int32,
    error: int16,
    message: nullableString,
    resources: array(
      struct({
        resourceType: int8,
        resourceName: string,
        patternType: int8,
        acls: array(struct({ principal: string, host: string, operation: int8, permission: int8 })),
      }),
    ),
  }),
});
