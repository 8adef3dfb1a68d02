export const Verdict = { outOfRange: 0, no: 1, ruledOut: 2, match: 3, threw: 4 } as const;

export const MAX_GROUP_SIZE = 256;
const MAX_ERROR_CHARACTERS = 300;

/** What became of each record in a group. Records are judged in groups so that the sandbox can take several at once. */
export class Verdicts {
  private readonly codes = new Uint8Array(MAX_GROUP_SIZE);
  firstError: { place: number; message: string } | undefined;

  get(place: number): number {
    return this.codes[place] as number;
  }

  set(place: number, verdict: number): void {
    this.codes[place] = verdict;
  }

  setThrown(place: number, message: string): void {
    this.codes[place] = Verdict.threw;
    if (!this.firstError || place < this.firstError.place)
      this.firstError = { place, message: message.slice(0, MAX_ERROR_CHARACTERS) };
  }

  clear(): void {
    this.codes.fill(Verdict.outOfRange);
    this.firstError = undefined;
  }
}
