export interface Share {
  run<Result>(task: () => Promise<Result>): Promise<Result>;
}

/**
 * Limits how many tasks run at once across several users. A user who is alone may fill every slot. Each user may always
 * run one task, even if no slot is free, so one user's stuck tasks cannot stop another.
 */
export class SharedSlots {
  private used = 0;

  constructor(private readonly size: number) {}

  /** Returns the means for one more user to run tasks. They start in the order in which they were given. */
  share(): Share {
    const waiting: (() => void)[] = [];
    let running = 0;
    const startWaiting = (): void => {
      while (waiting.length > 0 && (running === 0 || this.used < this.size)) {
        running++;
        this.used++;
        waiting.shift()?.();
      }
    };
    return {
      run: async (task) => {
        await new Promise<void>((resolve) => {
          waiting.push(resolve);
          startWaiting();
        });
        try {
          return await task();
        } finally {
          running--;
          this.used--;
          startWaiting();
        }
      },
    };
  }
}
