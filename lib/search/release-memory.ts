import { MessageChannel } from "node:worker_threads";

/** A smaller buffer may share its memory with other buffers, and is not worth the trouble. */
const MIN_BYTES = 64 * 1024;

const { port1: closedPort } = new MessageChannel();
closedPort.close();

/**
 * Frees a buffer's memory at once. Nothing may read the buffer afterwards. The garbage collector would let tens of
 * megabytes of decompressed batches pile up in each thread first. Node 20 has no call for this, but memory that is
 * transferred to a closed port is dropped.
 */
export function releaseMemory(bytes: Buffer): void {
  if (bytes.length >= MIN_BYTES && bytes.length === bytes.buffer.byteLength)
    closedPort.postMessage(null, [bytes.buffer as ArrayBuffer]);
}
