/** One setting as a source gave it, before anything is known of its meaning. */
export interface Entry {
  /** Keys as written; an item of a list of sections is its index. */
  path: string[];
  value: string | string[];
  /** Where to look: `tyto.yaml:3:5`, `KAFKA_BROKERS` or `--kafka.brokers`. */
  origin: string;
}

/** What is wrong with a configuration. A message never repeats a value, which could be a misplaced secret. */
export interface Findings {
  errors: string[];
  warnings: string[];
}

/** `jwtSecret`, `JWTSECRET` and `jwt-secret` are one key. */
export function foldKey(key: string): string {
  return key.toLowerCase().replace(/[-_]/g, "");
}

export function isUnder(path: readonly string[], dottedPrefix: string): boolean {
  return dottedPrefix.split(".").every((key, depth) => foldKey(key) === foldKey(path[depth] ?? ""));
}
