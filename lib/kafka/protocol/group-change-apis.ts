import { api, array, int16, int32, int64, nullableString, string, struct } from "./wire";

const partitionResults = array(
  struct({ topic: string, partitions: array(struct({ partition: int32, error: int16 })) }),
);

export const offsetCommit = api({
  name: "OffsetCommit",
  key: 8,
  version: 5,
  request: struct({
    id: string,
    generation: int32,
    memberId: string,
    topics: array(
      struct({
        topic: string,
        partitions: array(struct({ partition: int32, offset: int64, metadata: nullableString })),
      }),
    ),
  }),
  response: struct({ throttleMs: int32, topics: partitionResults }),
});

export const offsetDelete = api({
  name: "OffsetDelete",
  key: 47,
  version: 0,
  request: struct({ id: string, topics: array(struct({ topic: string, partitions: array(int32) })) }),
  response: struct({ error: int16, throttleMs: int32, topics: partitionResults }),
});

export const deleteGroups = api({
  name: "DeleteGroups",
  key: 42,
  version: 1,
  request: struct({ ids: array(string) }),
  response: struct({ throttleMs: int32, groups: array(struct({ id: string, error: int16 })) }),
});
