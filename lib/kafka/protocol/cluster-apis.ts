import { api, array, boolean, int16, int32, int64, int8, nullableArray, nullableString, string, struct } from "./wire";

export const apiVersions = api({
  name: "ApiVersions",
  key: 18,
  version: 0,
  request: struct({}),
  response: struct({ error: int16, apis: array(struct({ key: int16, minVersion: int16, maxVersion: int16 })) }),
});

export const metadata = api({
  name: "Metadata",
  key: 3,
  version: 5,
  request: struct({ topics: nullableArray(string), allowAutoTopicCreation: boolean }),
  response: struct({
    throttleMs: int32,
    brokers: array(struct({ id: int32, host: string, port: int32, rack: nullableString })),
    clusterId: nullableString,
    controllerId: int32,
    topics: array(
      struct({
        error: int16,
        name: string,
        internal: boolean,
        partitions: array(
          struct({
            error: int16,
            partition: int32,
            leader: int32,
            replicas: array(int32),
            inSyncReplicas: array(int32),
            offlineReplicas: array(int32),
          }),
        ),
      }),
    ),
  }),
});

const logDirsRequest = struct({ topics: nullableArray(struct({ name: string, partitions: array(int32) })) });
const logDirFields = {
  error: int16,
  path: string,
  topics: array(
    struct({
      name: string,
      partitions: array(struct({ partition: int32, size: int64, offsetLag: int64, future: boolean })),
    }),
  ),
};

export const describeLogDirs = api({
  name: "DescribeLogDirs",
  key: 35,
  version: 1,
  request: logDirsRequest,
  response: struct({ throttleMs: int32, dirs: array(struct(logDirFields)) }),
});

/** Kafka 3.3 and later also tell the size of each volume. */
export const describeLogDirsWithVolumes = api({
  name: "DescribeLogDirs",
  key: 35,
  version: 4,
  flexible: true,
  request: logDirsRequest,
  response: struct({
    throttleMs: int32,
    error: int16,
    dirs: array(struct({ ...logDirFields, totalBytes: int64, usableBytes: int64 })),
  }),
});

export const describeConfigs = api({
  name: "DescribeConfigs",
  key: 32,
  version: 1,
  request: struct({
    resources: array(struct({ type: int8, name: string, keys: nullableArray(string) })),
    includeSynonyms: boolean,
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
          }),
        ),
      }),
    ),
  }),
});

export const describeAcls = api({
  name: "DescribeAcls",
  key: 29,
  version: 1,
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
