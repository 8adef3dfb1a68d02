/** The first position at or after `from`, or -1. */
export type ByteSearch = (bytes: Buffer, from: number) => number;

const lower = (byte: number): number => (byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte);

/** Five bits of each byte, which is the same for both cases of a letter. */
const pairAt = (bytes: Buffer, last: number): number =>
  (((bytes[last - 1] as number) & 31) << 5) | ((bytes[last] as number) & 31);

const MAX_STEP = 255;

/** Finds a needle of two bytes or more in either case of its ASCII letters. */
export function searchIgnoringCase(text: string): ByteSearch {
  // Horspool's search on pairs of bytes: few pairs occur in the needle, so nearly every step is of full length.
  const needle = Buffer.from(Buffer.from(text).subarray(0, MAX_STEP).map(lower));
  const last = needle.length - 1;
  const steps = new Uint8Array(1024).fill(last);
  for (let index = 1; index <= last; index++) steps[pairAt(needle, index)] = last - index;

  return (bytes, from) => {
    for (let at = from + last; at < bytes.length;) {
      const step = steps[pairAt(bytes, at)] as number;
      // A fixed step lets the processor run ahead without waiting for the table.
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
