import { uncompressSync } from "lz4-napi";
import { MAX_BATCH_BYTES, tooLarge } from "./size-limit";
import { UnreadableDataError } from "./unreadable-data";

const MAGIC = 0x184d2204;
const FLAG = { blockChecksums: 0x10, contentSize: 0x08, dictionaryId: 0x01 };
const STORED = 0x80000000;
/** An LZ4 block decompresses to at most this many times its size. */
const MAX_RATIO = 255;

/**
 * Parses the LZ4 frame here and decompresses block by block, because lz4-napi's frame decoder cannot limit its output
 * size.
 */
export function decompressLz4(frame: Buffer, maxBytes = MAX_BATCH_BYTES): Buffer {
  if (frame.readUInt32LE() !== MAGIC) throw new UnreadableDataError("it is not an LZ4 frame");
  const flags = frame.readUInt8(4);
  const maxBlockBytes = 4 ** (4 + ((frame.readUInt8(5) >> 4) & 0x07));
  let at = 7 + (flags & FLAG.contentSize ? 8 : 0) + (flags & FLAG.dictionaryId ? 4 : 0);

  const blocks: Buffer[] = [];
  let total = 0;
  for (let header = frame.readUInt32LE(at); header !== 0; header = frame.readUInt32LE(at)) {
    const length = header & ~STORED;
    const block = frame.subarray(at + 4, at + 4 + length);
    if (block.length < length) throw new UnreadableDataError("an LZ4 block is cut short");
    const plain = header & STORED ? block : decompressBlock(block, Math.min(maxBlockBytes, length * MAX_RATIO));
    total += plain.length;
    if (total > maxBytes) throw tooLarge(maxBytes);
    blocks.push(plain);
    at += 4 + length + (flags & FLAG.blockChecksums ? 4 : 0);
  }
  return Buffer.concat(blocks, total);
}

/** lz4-napi expects the maximum output size as a 4-byte prefix to the block. */
function decompressBlock(block: Buffer, maxBytes: number): Buffer {
  const prefixed = Buffer.allocUnsafe(4 + block.length);
  prefixed.writeUInt32LE(maxBytes);
  block.copy(prefixed, 4);
  return uncompressSync(prefixed);
}
