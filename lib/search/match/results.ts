export const MatchResult = {
  /** The record is outside the offsets or the times that the search asks for, so it was not tested. */
  outOfRange: 0,
  noMatch: 1,
  /** No match, decided by the byte pre-filter. The JavaScript filter did not run, and might have thrown. */
  filterSkipped: 2,
  match: 3,
  /** The JavaScript filter threw an error on the record. */
  threw: 4,
  /** The reader's record rules do not admit the record, so it was not tested. */
  notAdmitted: 5,
  /** The reader's record rules admit the record, and it is still to be tested. */
  admitted: 6,
} as const;

export const MAX_GROUP_SIZE = 256;
const MAX_ERROR_CHARACTERS = 300;

/**
 * Holds a `MatchResult` for each of several records that a scan tests together, by the record's index (`place`) among
 * them. Testing them together lets one call into the JavaScript filter's sandbox handle many records.
 */
export class MatchResults {
  private readonly codes = new Uint8Array(MAX_GROUP_SIZE);
  firstError: { place: number; message: string } | undefined;

  get(place: number): number {
    return this.codes[place] as number;
  }

  set(place: number, result: number): void {
    this.codes[place] = result;
  }

  setThrown(place: number, message: string): void {
    this.codes[place] = MatchResult.threw;
    if (!this.firstError || place < this.firstError.place)
      this.firstError = { place, message: message.slice(0, MAX_ERROR_CHARACTERS) };
  }

  clear(): void {
    this.codes.fill(MatchResult.outOfRange);
    this.firstError = undefined;
  }
}
