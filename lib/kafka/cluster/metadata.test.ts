import { expect, test } from "vitest";
import { isSameMetadata } from "./metadata";

function metadataOf({ cluster = {}, topic = {}, partition = {} } = {}) {
  const partitions = [
    {
      topic: "a",
      partition: 0,
      leader: 1,
      replicas: [1, 2],
      inSyncReplicas: [1, 2],
      offlineReplicas: [],
      ...partition,
    },
  ];
  const topics = new Map([["a", { name: "a", internal: false, isBrokersOwn: false, partitions, ...topic }]]);
  return { clusterId: "c", brokers: [{ id: 1, host: "h", port: 1, rack: null }], topics, ...cluster };
}

test.each([
  { cluster: { brokers: [] } },
  { cluster: { topics: new Map() } },
  { topic: { name: "b" } },
  { topic: { id: "recreated" } },
  { topic: { partitions: [] } },
  { partition: { leader: null } },
  { partition: { replicas: [2, 1] } },
  { partition: { inSyncReplicas: [1] } },
  { partition: { offlineReplicas: [2] } },
])("cached metadata is not kept after the change %j", (change) => {
  expect(isSameMetadata(metadataOf(change), metadataOf(change))).toBe(true);
  expect(isSameMetadata(metadataOf(), metadataOf(change))).toBe(false);
});
