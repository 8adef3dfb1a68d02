/** Prints a line as a slow step begins, and its duration when it is done. */
export async function step<Result>(label: string, work: () => Promise<Result>): Promise<Result> {
  const started = performance.now();
  console.log(`· ${label}`);
  const result = await work();
  console.log(`  done in ${secondsSince(started)}`);
  return result;
}

export function secondsSince(started: number): string {
  return `${((performance.now() - started) / 1000).toFixed(1)} s`;
}
