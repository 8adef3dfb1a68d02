import { setTimeout as sleep } from "node:timers/promises";
import type { BrokerPool } from "./broker-pool";
import { failed, NO_LEADER } from "./failure";
import type { PartitionMetadata } from "./metadata";
import { throwOnError } from "./protocol/errors";
import { fetch, ISOLATION, type Isolation, NOT_A_REPLICA } from "./protocol/log-apis";

const ACL = "Read on the topic";
const MAX_THROTTLE_WAIT_MS = 5000;

export interface Fetched {
  /** Record batches as they lie in the log. The first may begin early, and the last may be cut short. */
  batches: Buffer;
  highWatermark: bigint;
  /** The first offset of the oldest open transaction, or the high watermark. */
  lastStableOffset: bigint;
  /** Told only to committed reads, which deliver the aborted records all the same. */
  abortedTransactions: { producerId: bigint; firstOffset: bigint }[];
}

export interface FetchRequest {
  offset: bigint;
  /** Kafka sends the first batch whole, even where it is larger. */
  maxBytes: number;
  isolation: Isolation;
  /** Records in tiered storage come only to a request that waits for them. */
  maxWaitMs: number;
}

/** Reads straight from the leader, joining no group. Undefined when a quota held the answer back: ask again. */
export async function fetchBatches(
  pool: BrokerPool,
  { topic, partition, leader }: PartitionMetadata,
  { offset, maxBytes, isolation, maxWaitMs }: FetchRequest,
): Promise<Fetched | undefined> {
  if (leader === null) throw failed(NO_LEADER);
  const answer = await pool.broker(leader).send(fetch, {
    replicaId: NOT_A_REPLICA,
    maxWaitMs,
    minBytes: 1,
    maxBytes,
    isolation: ISOLATION[isolation],
    sessionId: 0,
    sessionEpoch: -1,
    topics: [{ name: topic, partitions: [{ partition, leaderEpoch: -1, offset, logStartOffset: -1n, maxBytes }] }],
    forgottenTopics: [],
  });
  throwOnError(answer.error, ACL);
  const fetched = answer.topics[0]?.partitions[0];
  if (!fetched) return sleep(Math.min(Math.max(answer.throttleMs, 50), MAX_THROTTLE_WAIT_MS), undefined);
  throwOnError(fetched.error, ACL);
  return fetched;
}
