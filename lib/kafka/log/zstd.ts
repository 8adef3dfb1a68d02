import { decompress, init } from "@bokuweb/zstd-wasm";
import { MAX_BATCH_BYTES, tooLarge } from "./size-limit";
import { UnreadableDataError } from "./unreadable-data";

const MAGIC = 0xfd2fb528;
/** zstd's error code for a full output buffer. The library reports it only at the end of its error message. */
const DESTINATION_TOO_SMALL = "-70";

await init();

export function decompressZstd(frame: Buffer, maxBytes = MAX_BATCH_BYTES): Buffer {
  if (frame.readUInt32LE() !== MAGIC) throw new UnreadableDataError("it is not a zstd frame");
  const announced = announcedSize(frame);
  if (announced !== undefined && announced > maxBytes) throw tooLarge(maxBytes);

  // The Java producer leaves the content size out of the frame, so retry with a larger buffer until the output fits.
  for (let bufferBytes = Math.max(1024 * 1024, frame.length * 16); ; bufferBytes *= 4) {
    try {
      const plain = decompress(frame, { defaultHeapSize: Math.min(bufferBytes, maxBytes) });
      return Buffer.from(plain.buffer, plain.byteOffset, plain.length);
    } catch (error) {
      const isBufferTooSmall = announced === undefined && (error as Error).message.endsWith(DESTINATION_TOO_SMALL);
      if (!isBufferTooSmall) throw new UnreadableDataError("its zstd data is corrupt", { cause: error });
      if (bufferBytes >= maxBytes) throw tooLarge(maxBytes);
    }
  }
}

/**
 * The decompressed size that the frame's header declares, if any (RFC 8878, section 3.1.1.1). The library allocates
 * that much without a limit, so the caller checks it first.
 */
function announcedSize(frame: Buffer): number | undefined {
  const descriptor = frame.readUInt8(4);
  const singleSegment = (descriptor & 0x20) !== 0;
  const at = 5 + (singleSegment ? 0 : 1) + ((1 << (descriptor & 0x03)) >> 1);
  if (descriptor & 0x08) throw new UnreadableDataError("its zstd header is corrupt");
  switch (descriptor >> 6) {
    case 0:
      return singleSegment ? frame.readUInt8(at) : undefined;
    case 1:
      return frame.readUInt16LE(at) + 256;
    case 2:
      return frame.readUInt32LE(at);
    default:
      return Number(frame.readBigUInt64LE(at));
  }
}
