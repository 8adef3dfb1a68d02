import { expect, test } from "vitest";
import { ErrorCode } from "@/lib/kafka/protocol/errors";
import { findOffsets } from "./offsets";

const PARTITIONS = [0, 1].map((partition) => ({ topic: "orders", partition, leader: 1 }));

/** A leader that withholds the end of partition 1 from its first `refusals` answers. */
function newLeader(refusals) {
  const asked = [];
  const send = async (_api, { topics: [{ name, partitions }] }) => {
    asked.push(partitions.map(({ partition }) => partition));
    const answer = ({ partition }) =>
      partition === 1 && asked.length <= refusals
        ? { partition, error: ErrorCode.offsetNotAvailable, offset: -1n }
        : { partition, error: 0, offset: 7n };
    return { topics: [{ name, partitions: partitions.map(answer) }] };
  };
  return { asked, pool: { broker: () => ({ send }) } };
}

test("a new leader is asked again for the offsets that it withheld", async () => {
  const { asked, pool } = newLeader(2);
  expect(PARTITIONS.map(await findOffsets(pool, PARTITIONS, "end"))).toEqual([{ value: 7n }, { value: 7n }]);
  expect(asked).toEqual([[0, 1], [1], [1]]);
});

test("a leader that keeps withholding an offset fails that partition alone", async () => {
  const [ready, withheld] = PARTITIONS.map(await findOffsets(newLeader(Infinity).pool, PARTITIONS, "end"));
  expect(ready).toEqual({ value: 7n });
  expect(withheld.failure.message).toContain("OFFSET_NOT_AVAILABLE");
});
