/**
 * The largest response that Tyto accepts. If a length prefix announces more, the peer is taken not to be a Kafka
 * broker. For scale, Kafka limits requests to 100 MiB by default.
 */
const MAX_FRAME_BYTES = 256 * 1024 * 1024;
const MIN_POOLED_BYTES = 64 * 1024;
const POOLED_BYTES = 5 * 1024 * 1024;
const MIN_SPARE = 8;

const spare: ArrayBuffer[] = [];

/**
 * Returns a Fetch response's memory to the buffer pool. Nothing may read that memory afterwards. Without the pool, a
 * search would allocate memory faster than the garbage collector can free it. More scanning threads keep more
 * responses in use at once, so the pool may grow with `threadCount`.
 */
export function recycle(memory: ArrayBuffer, threadCount = 1): void {
  if (memory.byteLength === POOLED_BYTES && spare.length < Math.max(MIN_SPARE, 2 * threadCount)) spare.push(memory);
}

/** Gives each frame an ArrayBuffer of its own, so that it can be transferred to a worker thread without copying. */
function allocate(size: number, pooled: boolean): Buffer {
  if (!pooled || size < MIN_POOLED_BYTES || size > POOLED_BYTES) return Buffer.allocUnsafeSlow(size);
  return Buffer.from(spare.pop() ?? Buffer.allocUnsafeSlow(POOLED_BYTES).buffer, 0, size);
}

/** Cuts a byte stream into Kafka's length-prefixed frames, copying each byte once. */
export class FrameReader {
  private readonly prefix = Buffer.alloc(4);
  private target: Buffer = this.prefix;
  private filled = 0;

  constructor(
    private readonly pooled: boolean,
    private readonly onFrame: (frame: Buffer) => void,
  ) {}

  push(chunk: Buffer): void {
    let at = 0;
    while (at < chunk.length) {
      const copied = chunk.copy(this.target, this.filled, at);
      at += copied;
      this.filled += copied;
      if (this.filled < this.target.length) return;

      const complete = this.target;
      this.filled = 0;
      if (complete === this.prefix) {
        this.target = allocate(this.announcedSize(), this.pooled);
      } else {
        this.target = this.prefix;
        this.onFrame(complete);
      }
    }
  }

  private announcedSize(): number {
    const size = this.prefix.readInt32BE();
    if (size < 4 || size > MAX_FRAME_BYTES) throw new Error("its response is not in Kafka's protocol");
    return size;
  }
}
