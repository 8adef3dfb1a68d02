import { gzipSync } from "node:zlib";
import { compress as zstd } from "@bokuweb/zstd-wasm";
import { compressFrameSync as lz4 } from "lz4-napi";
import { compressSync as snappy } from "snappy";
import { expect, test } from "vitest";
import { encodeBatch } from "@/lib/kafka/testing/batches";
import { scan } from "./scan";

function rowsOf(batches, { direction = "forward", uncommitted = false, ...fetched } = {}) {
  return scan({
    options: { direction, uncommitted, detail: "preview" },
    partition: 0,
    fetched: { batches: Buffer.concat(batches), abortedTransactions: [], lastStableOffset: 100n, ...fetched },
    range: { start: 0n, end: 100n },
    maxRows: 100,
  }).rows;
}

const single = (baseOffset, value, more = {}) => encodeBatch({ baseOffset, records: [{ delta: 0, value }], ...more });

test.each([
  ["gzip", 1, (plain) => gzipSync(plain, { level: 1 })],
  ["snappy", 2, snappy],
  ["lz4", 3, lz4],
  ["zstd", 4, (plain) => zstd(plain, 1)],
])("a %s batch that expands past the cap is one row with its error", (_name, attributes, compress) => {
  const bomb = single(1, Buffer.alloc(65 * 1024 * 1024), { attributes, compress });
  const rows = rowsOf([single(0, "before", { attributes, compress }), bomb, single(2, "after")]);
  expect(rows.map((row) => row.error ?? row.value.text)).toEqual([
    "before",
    "The batch with offsets 1 to 1 cannot be read: it decompresses to more than 64 MiB.",
    "after",
  ]);
});

test("an unreadable batch's row stands at the end that the read leaves it by", () => {
  const corrupt = encodeBatch({ baseOffset: 5, lastDelta: 9, records: [{ delta: 0 }], attributes: 1 });
  expect(rowsOf([corrupt]).map(({ offset }) => offset)).toEqual(["14"]);
  expect(rowsOf([corrupt], { direction: "backward" }).map(({ offset }) => offset)).toEqual(["5"]);
});

test("a batch that the fetch cut short is left for the next", () => {
  expect(rowsOf([single(0, "whole"), single(1, "cut").subarray(0, -1)])).toHaveLength(1);
});

test("a transaction whose marker lies beyond the fetch is judged by Kafka's list and the last stable offset", () => {
  const inTransaction = (offset, producerId) => single(offset, "x", { attributes: 0x10, producerId });
  const rows = rowsOf([inTransaction(0, 7), inTransaction(1, 8), inTransaction(2, 9)], {
    uncommitted: true,
    abortedTransactions: [{ producerId: 8n, firstOffset: 1n }],
    lastStableOffset: 2n,
  });
  expect(rows.map(({ transaction }) => transaction)).toEqual(["committed", "aborted", "open"]);
});
