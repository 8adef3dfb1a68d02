/** Returns the position of the first match at or after `from`, or -1. */
export type ByteSearch = (bytes: Buffer, from: number) => number;
/** Like `ByteSearch`, and finds only a match that ends before `to`. */
export type RangeSearch = (bytes: Buffer, from: number, to?: number) => number;

const lower = (byte: number): number => (byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte);

/** Hashes two adjacent bytes into 10 bits. It uses the low five bits of each, which are equal for "a" and "A". */
const pairAt = (bytes: Buffer, last: number): number =>
  (((bytes[last - 1] as number) & 31) << 5) | ((bytes[last] as number) & 31);

const MAX_STEP = 255;

/**
 * Returns a search for `text` that ignores the case of ASCII letters. The text must be at least two bytes long, and
 * only its first 255 bytes are compared.
 */
export function searchIgnoringCase(text: string): RangeSearch {
  // This is the Boyer-Moore-Horspool algorithm, with the skip table indexed by pairs of bytes. Few of all possible
  // pairs occur in the needle, so nearly every step advances by almost the needle's length.
  const needle = Buffer.from(Buffer.from(text).subarray(0, MAX_STEP).map(lower));
  const last = needle.length - 1;
  const steps = new Uint8Array(1024).fill(last);
  for (let index = 1; index <= last; index++) steps[pairAt(needle, index)] = last - index;

  return (bytes, from, to = bytes.length) => {
    for (let at = from + last; at < to;) {
      const step = steps[pairAt(bytes, at)] as number;
      // The same as `at += step`, but faster: with a constant step, the CPU need not wait for the table lookup.
      if (step === last) at += last;
      else if (step > 0) at += step;
      else {
        let index = 0;
        while (index <= last && lower(bytes[at - last + index] as number) === needle[index]) index++;
        if (index > last) return at - last;
        at++;
      }
    }
    return -1;
  };
}

export function searchExactly(text: string): ByteSearch {
  const needle = Buffer.from(text);
  return (bytes, from) => bytes.indexOf(needle, from);
}
