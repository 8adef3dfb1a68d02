/** Of one batch, decompressed. Kafka's default limit on a compressed batch is 1 MiB. */
export const MAX_BATCH_BYTES = 64 * 1024 * 1024;

export function tooLarge(): Error {
  return new Error(`it decompresses to more than ${MAX_BATCH_BYTES / 1024 / 1024} MiB`);
}
