import { uncompressSync } from "snappy";
import { MAX_BATCH_BYTES, tooLarge } from "./size-limit";
import { UnreadableDataError } from "./unreadable-data";

const XERIAL_MAGIC = Buffer.from("82534e4150505900", "hex");
const XERIAL_HEADER_BYTES = 16;

/**
 * Handles both forms of snappy in Kafka: librdkafka writes one raw block, and Java clients write blocks in xerial's
 * framing.
 */
export function decompressSnappy(compressed: Buffer, maxBytes = MAX_BATCH_BYTES): Buffer {
  const framed = compressed.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC);
  const blocks = framed ? xerialBlocks(compressed) : [compressed];
  if (blocks.reduce((sum, block) => sum + announcedSize(block), 0) > maxBytes) throw tooLarge(maxBytes);
  return Buffer.concat(blocks.map((block) => uncompressSync(block, { asBuffer: true }) as Buffer));
}

function xerialBlocks(framed: Buffer): Buffer[] {
  const blocks: Buffer[] = [];
  let at = XERIAL_HEADER_BYTES;
  while (at < framed.length) {
    const length = framed.readUInt32BE(at);
    if (length === 0 || length > framed.length - at - 4) throw new UnreadableDataError("a snappy block is cut short");
    blocks.push(framed.subarray(at + 4, at + 4 + length));
    at += 4 + length;
  }
  return blocks;
}

/** A block starts with its decompressed size, as a varint. */
function announcedSize(block: Buffer): number {
  let size = 0;
  for (const [index, byte] of block.subarray(0, 5).entries()) {
    size += (byte & 0x7f) * 128 ** index;
    if (byte < 0x80) break;
  }
  return size;
}
