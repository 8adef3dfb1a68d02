import { startChild } from "./child";

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export function onInterrupt(listener: (signal: NodeJS.Signals) => void): void {
  for (const signal of ENDING_SIGNALS) process.on(signal, listener);
}

/** Runs a Node script with its output on this terminal, passes it our signals, and resolves with its exit code. */
export async function runInForeground(script: string, args: string[]): Promise<number> {
  const child = startChild(process.execPath, [script, ...args], { echo: true });
  onInterrupt(child.signal);
  return (await child.exited) ?? 1;
}
