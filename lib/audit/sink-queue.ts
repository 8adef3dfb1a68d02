import type { AuditSink } from "./entry";

const MAX_WAITING = 10_000;
/** Well under Kafka's default limit on a batch. */
const MAX_BATCH_CHARACTERS = 200_000;

/** Writes to one sink in order. Lines that come during a write go together in the next. */
export class SinkQueue {
  private readonly waiting: { line: string; resolve: () => void; reject: (error: unknown) => void }[] = [];
  private draining: Promise<void> | undefined;

  constructor(readonly sink: AuditSink) {}

  add(line: string): Promise<void> {
    if (this.waiting.length >= MAX_WAITING)
      return Promise.reject(new Error(`${MAX_WAITING} entries are waiting for it`));
    return new Promise((resolve, reject) => {
      this.waiting.push({ line, resolve, reject });
      this.draining ??= this.drain();
    });
  }

  async idle(): Promise<void> {
    await this.draining;
  }

  private async drain(): Promise<void> {
    while (this.waiting.length > 0) {
      let characters = 0;
      const overflow = this.waiting.findIndex(({ line }) => (characters += line.length) > MAX_BATCH_CHARACTERS);
      const batch = this.waiting.splice(0, overflow < 0 ? Infinity : Math.max(1, overflow));
      await this.sink.write(batch.map(({ line }) => line)).then(
        () => batch.forEach(({ resolve }) => resolve()),
        (error: unknown) => batch.forEach(({ reject }) => reject(error)),
      );
    }
    this.draining = undefined;
  }
}
